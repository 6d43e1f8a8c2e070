"""Arithmetic on words as on paper, from which each language departs, and the values that all of them work on."""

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
    """Words of one width, on which everything wraps, as on paper."""

    title = "plain arithmetic on unsigned words"
    undeclared_is_signed = constants_are_unbounded = False
    has_tuples = True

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

    def cast(self, value: Value, to: Type, is_a_literal: bool) -> Typed:
        return self.converted(value, to)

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
        sign_is_harmless = a >= 0 or sign == "<<" or self.constants_are_unbounded
        if sign in ("<<", ">>", ">>>", "**") and not (0 <= b <= MAX_VALUE_BITS and sign_is_harmless):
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
