"""C and Java, which widen a narrow word before they work on it."""

from __future__ import annotations

from carev_sat.circuits.words.program import Word, all_ones
from carev_sat.notation.code.languages.wrapping import INT, Language, Type, Value
from carev_sat.notation.code.syntax import Number, TypeName
from carev_sat.runtime.errors import quoted

_TYPES_OF_JAVA = {
    "byte": Type(8, True),
    "short": Type(16, True),
    "char": Type(16, False),
    "int": INT,
    "long": Type(64, True),
}


class C(Language):
    """With an int of 32 bits, and with signed arithmetic that wraps, as under -fwrapv."""

    title = "C"
    long_bits = 64
    has_tuples = False

    def type_of(self, name: TypeName) -> Type | None:
        if name == ("char",):
            mend = "write uint8_t or int8_t, or for Java add private"
            raise self.error("a char is signed on some machines only", mend=mend)
        if name == ("uint",):
            return Type(INT.bits, False)
        widths = {(): INT.bits, ("short",): 16, ("long",): self.long_bits, ("long", "long"): 64, ("char",): 8}
        length = tuple(word for word in name if word not in ("signed", "unsigned", "int"))
        if name and length in widths:
            return Type(widths[length], is_signed="unsigned" not in name)
        return super().type_of(name)

    def literal(self, number: Number) -> Value:
        """A literal takes the first type that holds it."""
        if number.suffix.strip("ul"):
            raise self.error(f"{number.text} has Rust's suffix", mend="use one language")
        for candidate in self._types_for(number):
            bits_of_the_value = candidate.bits - 1 if candidate.is_signed else candidate.bits
            if number.value.bit_length() <= bits_of_the_value:
                return self.converted(number.value, candidate)
        raise self.error(f"no type of C holds {quoted(number.text)}", mend="for 64 bits end it with ULL")

    def _types_for(self, number: Number) -> list[Type]:
        """Return the types that a literal may have, in C's order. Each L in its suffix rules out the narrowest."""
        widths = (INT.bits, self.long_bits, 64)[number.suffix.count("l") :]
        if "u" in number.suffix:
            return [Type(bits, False) for bits in widths]
        if number.is_decimal:
            return [Type(bits, True) for bits in widths]
        return [Type(bits, is_signed) for bits in widths for is_signed in (True, False)]

    def promoted(self, value: Value) -> Value:
        if isinstance(value, int) or value.word.bits < INT.bits:
            return self.converted(value, INT)
        return value

    def common_type(self, a: Type, b: Type) -> Type:
        """The wider type wins, and at equal widths the unsigned one."""
        if a.bits > b.bits:
            return a
        if b.bits > a.bits:
            return b
        return Type(a.bits, a.is_signed and b.is_signed)

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if sign == ">>>":
            raise self.error("C has no >>>", mend="write >> on an unsigned type, or rotr(x, k) for a rotation")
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
        if name in ((), ("var",), ("void",)):
            return None
        if len(name) > 1 or name[0] not in _TYPES_OF_JAVA:
            raise self.error(f"Java has no whole number of the type {' '.join(name)}", mend="use one language")
        return _TYPES_OF_JAVA[name[0]]

    def literal(self, number: Number) -> Value:
        """A literal in hex may fill the sign bit, and is then negative."""
        bits = 64 if number.suffix else INT.bits
        # A decimal may be one more than the largest positive number, since a minus may stand before it.
        largest = (1 << (bits - 1)) if number.is_decimal else all_ones(bits)
        if number.suffix not in ("", "l") or number.value > largest:
            raise self.error(f"{quoted(number.text)} is no int or long of Java", mend="a long ends with L")
        return self.converted(number.value, Type(bits, True))

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        """Unlike C, Java has >>>."""
        return Language.shift(self, sign, a, amount)

    def shift_amount(self, amount: Value, bits: int) -> Value:
        """Java takes the amount modulo the width."""
        return self.binary("&", amount, bits - 1)
