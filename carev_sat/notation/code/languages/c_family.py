"""C and Java, which widen a narrow word before they work on it."""

from __future__ import annotations

from carev_sat.circuits.words.program import Word
from carev_sat.notation.code.languages.wrapping import INT, Language, Type, Value
from carev_sat.notation.code.syntax import Number, TypeName
from carev_sat.runtime.errors import quoted


class C(Language):
    """With an int of 32 bits, and with signed arithmetic that wraps, as under -fwrapv."""

    title = "C"
    long_bits = 64
    has_tuples = False

    def type_of(self, name: TypeName) -> Type | None:
        words = [word for word in name if word not in ("signed", "unsigned", "int")]
        widths = {(): 32, ("short",): 16, ("long",): self.long_bits, ("long", "long"): 64, ("char",): 8}
        if name == ("char",):
            raise self.error("a char is signed on some machines only; write uint8_t or int8_t, or for Java add private")
        if name and tuple(words) in widths:
            return Type(widths[tuple(words)], "unsigned" not in name)
        return Type(32, False) if name == ("uint",) else super().type_of(name)

    def literal(self, number: Number) -> Value:
        """It takes the first type that holds it. Only a decimal without U is never unsigned."""
        if number.suffix.strip("ul"):
            raise self.error(f"{number.text} has Rust's suffix; use one language")
        widths = (INT.bits, self.long_bits, 64)[number.suffix.count("l") :]
        signs = (False,) if "u" in number.suffix else (True,) if number.is_decimal else (True, False)
        for bits, is_signed in ((bits, is_signed) for bits in widths for is_signed in signs):
            if number.value.bit_length() <= bits - is_signed:
                return self.converted(number.value, Type(bits, is_signed))
        raise self.error(f"no type of C holds {quoted(number.text)}; for 64 bits end it with ULL")

    def promoted(self, value: Value) -> Value:
        return self.converted(value, INT) if isinstance(value, int) or value.word.bits < INT.bits else value

    def common_type(self, a: Type, b: Type) -> Type:
        return max(a, b, key=lambda each: (each.bits, not each.is_signed))

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if sign == ">>>":
            raise self.error("C has no >>>; write >> on an unsigned type, or rotr(x, k) for a rotation")
        return super().shift(sign, a, amount)

    def result(self, value: Value, bits: int, name: str) -> Word:
        return self.converted(value, Type(bits, False)).word


class CWithShortLong(C):
    title = "C with a long of 32 bits"
    long_bits = 32


class Java(C):
    title = "Java"
    undeclared_is_signed = True

    def type_of(self, name: TypeName) -> Type | None:
        types = {"byte": Type(8, True), "short": Type(16, True), "char": Type(16, False), "long": Type(64, True)}
        if name in ((), ("var",), ("void",)):
            return None
        if len(name) > 1 or name[0] not in (*types, "int"):
            raise self.error(f"Java has no whole number of the type {' '.join(name)}; use one language")
        return types.get(name[0], INT)

    def literal(self, number: Number) -> Value:
        """One in hex may fill the sign bit, and is then negative."""
        bits = 64 if number.suffix else INT.bits
        if number.suffix not in ("", "l") or number.value > (1 << bits - 1 if number.is_decimal else (1 << bits) - 1):
            raise self.error(f"{quoted(number.text)} is no int or long of Java; a long ends with L")
        return self.converted(number.value, Type(bits, True))

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        return Language.shift(self, sign, a, amount)

    def shift_amount(self, amount: Value, bits: int) -> Value:
        return self.binary("&", amount, bits - 1)
