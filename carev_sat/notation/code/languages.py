"""What an operator means in each language. This is where they differ: in widths, signs, literals and shifts."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from typing import NamedTuple

from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Arithmetic, Shift, Word
from carev_sat.notation.code.syntax import Number, TypeName
from carev_sat.notation.code.tokens import error_at
from carev_sat.notation.values import Note
from carev_sat.runtime.errors import InputError, quoted

MAX_WORD_BITS, MAX_VALUE_BITS = 1024, 8192
ARITHMETIC: dict[str, Arithmetic] = {"^": "xor", "&": "and", "|": "or", "+": "add", "-": "sub", "*": "mul"}
_ON_NUMBERS: dict[str, Callable[[int, int], int]] = {
    "^": operator.xor,
    "&": operator.and_,
    "|": operator.or_,
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "<<": operator.lshift,
    ">>": operator.rshift,
    ">>>": operator.rshift,
    "**": operator.pow,
}


class Type(NamedTuple):
    bits: int
    is_signed: bool


class Typed(NamedTuple):
    word: Word
    is_signed: bool

    @property
    def type(self) -> Type:
        return Type(self.word.bits, self.is_signed)


# A plain integer is a constant that has no type yet.
Value = Typed | int
INT = Type(32, True)


class NeedsASize(InputError):
    """No declared type says how many bits a word has."""


def number_of(value: Value) -> int | None:
    """None unless it is a constant."""
    if isinstance(value, int):
        return value
    word = value.word
    is_negative = value.is_signed and word.number >> word.bits - 1
    return None if not word.is_constant else word.number - (1 << word.bits) if is_negative else word.number


class Language:
    """Words of one width, on which everything wraps, as on paper. The languages below depart from it."""

    title = "plain arithmetic on unsigned words"
    undeclared_is_signed = False

    def __init__(self, word_bits: int | None) -> None:
        self.word_bits, self.builder, self.notes = word_bits, Builder(), list[Note]()
        # Whether it met something that another language might do in another way.
        self.is_delicate = False

    def error(self, cause: str) -> InputError:
        return error_at(self.builder.line, cause)

    def word_type(self, name: str) -> Type:
        if self.word_bits is None:
            raise NeedsASize(f"no type says how many bits {name} has; give the bits of a word, as in -n 32")
        return Type(self.word_bits, self.undeclared_is_signed)

    def type_of(self, name: TypeName) -> Type | None:
        """None where the value gives the type."""
        if name in ((), ("auto",), ("var",), ("void",)) or name[0] == "struct":
            return None
        sized = re.fullmatch(r"(?:__)?(u|i|uint|int)([1-9][0-9]{0,3})(?:_t)?", name[-1])
        if not sized or int(sized[2]) > MAX_VALUE_BITS or name[:-1] not in ((), ("unsigned",)):
            raise self.error(f"the type {' '.join(name)} is no whole number of a fixed width; use one such as uint32_t")
        return Type(int(sized[2]), sized[1][0] == "i" and len(name) == 1)

    def literal(self, number: Number) -> Value:
        return number.value

    def converted(self, value: Value, to: Type) -> Typed:
        if isinstance(value, Typed):
            return Typed(self.builder.resized(value.word, to.bits, value.is_signed), to.is_signed)
        if not -(1 << to.bits) <= value < 1 << to.bits:
            self.is_delicate = True
            self.notes.append(Note("constant", f"the constant {quoted(hex(value))} was cut to {to.bits} bits"))
        return Typed(self.builder.constant(value, to.bits), to.is_signed)

    def promoted(self, value: Value) -> Value:
        return value

    def common_type(self, a: Type, b: Type) -> Type:
        if a != b:
            raise self.error("two operands have different types; cast one of them")
        return a

    def unary(self, sign: str, value: Value) -> Value:
        if sign == "!":
            raise self.error("! is a test outside Rust; write ~ for the complement")
        value, self.is_delicate = self.promoted(value), True
        if sign == "+":
            return value
        if isinstance(value, int):
            return -value if sign == "-" else ~value
        if sign == "-":
            return self.binary("-", self.converted(0, value.type), value)
        return Typed(self.builder.complement(value.word), value.is_signed)

    def binary(self, sign: str, a: Value, b: Value) -> Value:
        a, b = self.promoted(a), self.promoted(b)
        if sign in ("/", "%"):
            return self._remainder(sign, a, b)
        if isinstance(a, int) and isinstance(b, int):
            return self._folded(sign, a, b)
        if sign == "**":
            raise self.error("a power of a word is not covered; write it as a product")
        return self.arithmetic(ARITHMETIC[sign], a, b) if sign in ARITHMETIC else self.shift(sign, a, b)

    def arithmetic(self, operation: Arithmetic, a: Value, b: Value) -> Value:
        types = [each.type for each in (a, b) if isinstance(each, Typed)]
        both = self.common_type(types[0], types[-1])
        words = (self.converted(each, both).word for each in (a, b))
        return Typed(self.builder.combined(operation, *words), both.is_signed)

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        a = a if isinstance(a, Typed) else self.converted(a, self.word_type("a shifted constant"))
        operation: Shift = "shl" if sign == "<<" else "sar" if a.is_signed and sign == ">>" else "shr"
        return Typed(self.moved(operation, a.word, self.shift_amount(amount, a.word.bits)), a.is_signed)

    def shift_amount(self, amount: Value, bits: int) -> Value:
        largest = amount if isinstance(amount, int) else amount.word.ones
        if not 0 <= largest < bits:
            known = number_of(amount)
            which = "this shift may be" if known is None else f"a shift by {quoted(known)} is"
            raise self.error(f"{which} outside 0 to {bits - 1}, where languages differ; keep the amount within that")
        return amount

    def moved(self, operation: Shift, word: Word, amount: Value, direction: int = 1) -> Word:
        if isinstance(amount, int) or amount.word.is_constant:
            return self.builder.shifted(operation, word, direction * (number_of(amount) or 0))
        if operation == "rotl" and word.bits.bit_count() > 1 and amount.is_signed:
            raise self.error("a rotation's amount may be negative; mask it")
        if amount.is_signed:
            amount = Typed(self.builder.resized(amount.word, max(amount.word.bits, 16), True), False)
        return self.builder.shifted_by_a_word(operation, word, amount.word, direction)

    def rotation(self, value: Value, amount: Value, direction: int, bits: int | None) -> Value:
        """Unless the call's name gives the `bits`, they are those of the operand as it was before any promotion."""
        own = value.type if isinstance(value, Typed) else self.word_type("a rotated constant")
        if own == INT and (self.word_bits or INT.bits) < INT.bits and not bits:
            own = self.word_type("")
        turned = self.converted(value, Type(bits, self.undeclared_is_signed) if bits else own)
        return Typed(self.moved("rotl", turned.word, amount, direction), turned.is_signed)

    def result(self, value: Value, bits: int, name: str) -> Word:
        """For a value that no declared type cuts."""
        if isinstance(value, Typed) and value.word.bits != bits:
            raise self.error(f"{name} has {value.word.bits} bits, but a word of the state has {bits}; cast it")
        return self.converted(value, Type(bits, False)).word

    def _folded(self, sign: str, a: int, b: int) -> int:
        self.is_delicate = True
        if sign in ("<<", ">>", ">>>", "**") and not (
            0 <= b <= MAX_VALUE_BITS and (a >= 0 or sign == "<<" or isinstance(self, Python))
        ):
            raise self.error(f"{quoted(a)} {sign} {quoted(b)} depends on the language; write its value")
        if (sign == "**" and a.bit_length() * b > 2 * MAX_VALUE_BITS) or a.bit_length() > MAX_VALUE_BITS:
            raise self.error(f"a constant has more than the limit of {MAX_VALUE_BITS:,} bits")
        return _ON_NUMBERS[sign](a, b)

    def _remainder(self, sign: str, a: Value, b: Value) -> Value:
        modulus = number_of(b) or 0
        if sign == "%" and modulus > 0 and modulus.bit_count() == 1 and self.remainder_is_a_mask(a):
            return self.binary("&", a, modulus - 1 if isinstance(b, int) else self.converted(modulus - 1, b.type))
        raise self.error(f"{sign} is a division, which is not covered; write it with shifts and masks")

    def remainder_is_a_mask(self, value: Value) -> bool:
        return value >= 0 if isinstance(value, int) else not value.is_signed


class Rust(Language):
    """As a release build, where `+` and `*` wrap."""

    title = "Rust"

    def literal(self, number: Number) -> Value:
        if number.text[0] == "0" and number.text[1:2].isdecimal():
            number = number._replace(value=int(f"{number.value:o}"))
        to = self.type_of((number.suffix,) if number.suffix else ())
        return self.converted(number.value, to) if to else number.value

    def unary(self, sign: str, value: Value) -> Value:
        return super().unary("~" if sign == "!" else sign, value)

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if sign == ">>>":
            raise self.error("Rust has no >>>; write >> on an unsigned type")
        return super().shift(sign, a, amount)


class C(Language):
    """With an int of 32 bits, and with signed arithmetic that wraps, as under -fwrapv."""

    title = "C"
    long_bits = 64

    def type_of(self, name: TypeName) -> Type | None:
        words = [word for word in name if word not in ("signed", "unsigned", "int")]
        widths = {(): 32, ("short",): 16, ("long",): self.long_bits, ("long", "long"): 64, ("char",): 8}
        if name == ("char",):
            raise self.error("a char is signed on some machines only; write uint8_t or int8_t")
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


class Python(Language):
    """Integers never wrap, so each value gets as many bits as it can need, and never fewer than a word has."""

    title = "Python"

    def __init__(self, word_bits: int | None) -> None:
        super().__init__(word_bits)
        # With `wraps_at_the_end`, a result that outgrows the word is cut, and this is set.
        self.wraps_at_the_end = self.has_outgrown = False

    def literal(self, number: Number) -> Value:
        if number.suffix or (number.text[1:2].isdecimal() and number.text[0] == "0" and number.value):
            raise self.error(f"{quoted(number.text)} is no number of Python")
        return number.value

    def unary(self, sign: str, value: Value) -> Value:
        if sign in ("~", "-") and isinstance(value, Typed):
            wide = self._widened(value, value.word.bits + 1, True)
            return Typed(self.builder.complement(wide.word), True) if sign == "~" else self.arithmetic("sub", 0, value)
        return super().unary(sign, value)

    def arithmetic(self, operation: Arithmetic, a: Value, b: Value) -> Value:
        ours, theirs = self._typed(a), self._typed(b)
        unsigned = [each.word.ones for each in (ours, theirs) if not each.is_signed]
        is_signed = not unsigned if operation == "and" else operation == "sub" or len(unsigned) < 2
        if is_signed:
            widths = [each.word.bits + 1 - each.is_signed for each in (ours, theirs)]
            bits = sum(widths) if operation == "mul" else max(widths) + (operation in ("add", "sub"))
        elif operation in ("add", "mul"):
            bits = (unsigned[0] + unsigned[1] if operation == "add" else unsigned[0] * unsigned[1]).bit_length()
        else:
            bits = (min if operation == "and" else max)(unsigned).bit_length()
        words = (self._widened(each, bits, is_signed).word for each in (ours, theirs))
        return Typed(self.builder.combined(operation, *words), is_signed)

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if sign == ">>>":
            raise self.error("Python has no >>>; write >>")
        a, largest = self._typed(a), amount if isinstance(amount, int) else amount.word.ones
        if not 0 <= largest <= MAX_VALUE_BITS or (isinstance(amount, Typed) and amount.is_signed):
            raise self.error("a shift's amount may be negative or huge; mask it")
        if sign == "<<":
            wide = self._widened(a, (a.word.bits if a.is_signed else a.word.ones.bit_length()) + largest, a.is_signed)
            return Typed(self.moved("shl", wide.word, amount), a.is_signed)
        return Typed(self.moved("sar" if a.is_signed else "shr", a.word, amount), a.is_signed)

    def rotation(self, value: Value, amount: Value, direction: int, bits: int | None) -> Value:
        word = self.result(value, bits or self.word_type("a rotated word").bits, "the rotated value")
        return self._widened(Typed(self.moved("rotl", word, amount, direction), False), word.bits, False)

    def result(self, value: Value, bits: int, name: str) -> Word:
        word, is_signed = self._typed(value)
        if word.ones >> (min(bits, word.bits - 1) if is_signed else bits):
            if not self.wraps_at_the_end:
                raise self.error(f"Python's integers do not wrap, and {name} may not fit {bits} bits; mask it")
            self.has_outgrown = True
        return self.builder.resized(word, bits, is_signed)

    def remainder_is_a_mask(self, value: Value) -> bool:
        return True

    def _typed(self, value: Value) -> Typed:
        if isinstance(value, Typed):
            return value
        return Typed(self.builder.constant(value, max(value.bit_length() + (value < 0), 1)), value < 0)

    def _widened(self, value: Typed, bits: int, is_signed: bool) -> Typed:
        if bits > MAX_VALUE_BITS:
            raise self.error(f"a value grows past the limit of {MAX_VALUE_BITS:,} bits; mask it sooner")
        return self.converted(value, Type(max(bits, self.word_bits or 1), is_signed))
