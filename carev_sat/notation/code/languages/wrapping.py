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
from carev_sat.runtime.messages import option

MAX_WORD_BITS = 1024
# A value on the way to a result may be wider than a word.
MAX_VALUE_BITS = 8192
# The directions of a rotation, as factors of its amount.
LEFT, RIGHT = 1, -1
# A signed amount is widened to so many bits at least. Then a negative one still has its value modulo any word's width.
_BITS_OF_AN_AMOUNT = 16
# As in `uint32_t`, `__int128` and `u8`.
_SIZED_TYPE = r"(?:__)?(?P<kind>u|i|uint|int)(?P<bits>[1-9][0-9]{0,3})(?:_t)?"
_ARITHMETIC: dict[str, Arithmetic] = {"^": "xor", "&": "and", "|": "or", "+": "add", "-": "sub", "*": "mul"}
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
    """A word, and whether its top bit is a sign."""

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
    """Return the number that a constant stands for, which may be negative. For any other value, return None."""
    if isinstance(value, int):
        return value
    word = value.word
    if not word.is_constant:
        return None
    if value.is_signed and word.may_have_its_top_bit:
        return word.number - (1 << word.bits)
    return word.number


def largest_of(value: Value) -> int:
    """Return a bound on the value, where a word is read as unsigned."""
    if isinstance(value, int):
        return value
    return value.word.ones


class Language:
    """Words of one width, on which everything wraps, as on paper. Other languages override what they do otherwise.

    An instance serves one reading of one text: its `builder` has the operations, and `notes` what to tell the user.
    """

    title = "plain arithmetic on unsigned words"
    undeclared_is_signed = False
    # Whether a negative constant has one meaning when it is shifted right, whatever its width.
    constants_are_unbounded = False
    has_tuples = True

    def __init__(self, word_bits: int | None) -> None:
        self.word_bits = word_bits
        self.builder = Builder()
        self.notes: list[Note] = []
        # Whether it met something that another language might do in another way.
        self.is_delicate = False

    def error(self, cause: str, mend: str = "") -> InputError:
        """Return an error whose place is the current line."""
        return error_at(self.builder.line, cause).changed(mend=mend)

    # Types.

    def word_type(self, name: str) -> Type:
        """Return the type of a word that declares none. An error calls the word by this `name`."""
        if self.word_bits is None:
            mend = "give the bits of a word, as in " + option("-n", 32)
            raise NeedsASize(f"no type says how many bits {name} has", mend=mend)
        return Type(self.word_bits, self.undeclared_is_signed)

    def type_of(self, name: TypeName) -> Type | None:
        """Return the type with this name, or None where the value gives the type, as after `auto`."""
        if name in ((), ("auto",), ("var",), ("void",)) or name[0] == "struct":
            return None
        qualifiers = name[:-1]
        sized = re.fullmatch(_SIZED_TYPE, name[-1])
        if not sized or int(sized["bits"]) > MAX_VALUE_BITS or qualifiers not in ((), ("unsigned",)):
            cause = f"the type {' '.join(name)} is no whole number of a fixed width"
            raise self.error(cause, mend="use one such as uint32_t")
        return Type(int(sized["bits"]), is_signed=sized["kind"] in ("i", "int") and not qualifiers)

    def literal(self, number: Number) -> Value:
        return number.value

    def converted(self, value: Value, to: Type) -> Typed:
        """Return the value in another type: cut to its low bits, or widened as its own sign asks."""
        if isinstance(value, Typed):
            return Typed(self.builder.resized(value.word, to.bits, value.is_signed), to.is_signed)
        modulus = 1 << to.bits
        if not -modulus <= value < modulus:
            self.is_delicate = True
            self.notes.append(Note("constant", f"the constant {quoted(hex(value))} was cut to {to.bits} bits"))
        return Typed(self.builder.constant(value, to.bits), to.is_signed)

    def cast(self, value: Value, to: Type, is_a_literal: bool) -> Typed:
        """Return the value as a cast in the text converts it."""
        return self.converted(value, to)

    def promoted(self, value: Value) -> Value:
        """Return an operand as the language widens it before any operator works on it."""
        return value

    def common_type(self, a: Type, b: Type) -> Type:
        """Return the type in which an operator works on operands of these two."""
        if a != b:
            raise self.error("two operands have different types", mend="cast one of them")
        return a

    def result(self, value: Value, bits: int, name: str) -> Word:
        """Return the word of the state that a value becomes, where no declared type cuts it."""
        if isinstance(value, Typed) and value.word.bits != bits:
            raise self.error(f"{name} has {value.word.bits} bits, but a word of the state has {bits}", mend="cast it")
        return self.converted(value, Type(bits, False)).word

    # Operators.

    def unary(self, sign: str, value: Value) -> Value:
        if sign == "!":
            raise self.error("! is a test outside Rust", mend="write ~ for the complement")
        self.is_delicate = True
        value = self.promoted(value)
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
            raise self.error("a power of a word is not covered", mend="write it as a product")
        if sign in _ARITHMETIC:
            return self.arithmetic(_ARITHMETIC[sign], a, b)
        return self.shift(sign, a, b)

    def arithmetic(self, operation: Arithmetic, a: Value, b: Value) -> Value:
        """At least one operand has a type. A constant that has none takes the other's."""
        types = [each.type for each in (a, b) if isinstance(each, Typed)]
        common = self.common_type(types[0], types[-1])
        first = self.converted(a, common).word
        second = self.converted(b, common).word
        return Typed(self.builder.combined(operation, first, second), common.is_signed)

    def _folded(self, sign: str, a: int, b: int) -> int:
        """Work out an operator on two constants that have no type."""
        self.is_delicate = True
        sign_is_harmless = a >= 0 or sign == "<<" or self.constants_are_unbounded
        if sign in ("<<", ">>", ">>>", "**") and not (0 <= b <= MAX_VALUE_BITS and sign_is_harmless):
            raise self.error(f"{quoted(a)} {sign} {quoted(b)} depends on the language", mend="write its value")
        is_a_huge_power = sign == "**" and a.bit_length() * b > 2 * MAX_VALUE_BITS
        if is_a_huge_power or a.bit_length() > MAX_VALUE_BITS:
            raise self.error(f"a constant has more than the limit of {MAX_VALUE_BITS:,} bits")
        return _ON_NUMBERS[sign](a, b)

    def _remainder(self, sign: str, a: Value, b: Value) -> Value:
        """Of all divisions, only the remainder by a power of 2 is covered, as a mask."""
        modulus = number_of(b) or 0
        is_a_power_of_2 = modulus > 0 and modulus.bit_count() == 1
        if not (sign == "%" and is_a_power_of_2 and self.remainder_is_a_mask(a)):
            raise self.error(f"{sign} is a division, which is not covered", mend="write it with shifts and masks")
        mask: Value = modulus - 1
        if isinstance(b, Typed):
            mask = self.converted(mask, b.type)
        return self.binary("&", a, mask)

    def remainder_is_a_mask(self, value: Value) -> bool:
        """Return False if the value may be negative, since its remainder is then negative too, except in Python."""
        if isinstance(value, int):
            return value >= 0
        return not value.is_signed

    # Shifts and rotations.

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if isinstance(a, int):
            a = self.converted(a, self.word_type("a shifted constant"))
        operation: Shift
        if sign == "<<":
            operation = "shl"
        elif sign == ">>" and a.is_signed:
            operation = "sar"
        else:
            operation = "shr"
        amount = self.shift_amount(amount, a.word.bits)
        return Typed(self.moved(operation, a.word, amount), a.is_signed)

    def shift_amount(self, amount: Value, bits: int) -> Value:
        """Return the amount by which a word of so many bits really moves."""
        if 0 <= largest_of(amount) < bits:
            return amount
        known = number_of(amount)
        which = "this shift may be" if known is None else f"a shift by {quoted(known)} is"
        raise self.error(f"{which} outside 0 to {bits - 1}, where languages differ", mend="keep the amount within that")

    def moved(self, operation: Shift, word: Word, amount: Value, direction: int = LEFT) -> Word:
        """Return the word, shifted or rotated by a constant or by another word. Only a rotation has a `direction`."""
        known = number_of(amount)
        if known is not None:
            return self.builder.shifted(operation, word, direction * known)
        assert isinstance(amount, Typed)
        if not amount.is_signed:
            return self.builder.shifted_by_a_word(operation, word, amount.word, direction)
        # A negative amount that is read as unsigned gains a power of 2, which only some widths divide.
        if operation == "rotl" and word.bits.bit_count() > 1:
            raise self.error("a rotation's amount may be negative", mend="mask it")
        widened = self.builder.resized(amount.word, max(amount.word.bits, _BITS_OF_AN_AMOUNT), is_signed=True)
        return self.builder.shifted_by_a_word(operation, word, widened, direction)

    def rotation(self, value: Value, amount: Value, direction: int, bits: int | None) -> Value:
        """Unless the call's name gives the `bits`, they are those of the operand as it was before any promotion."""
        rotated_type = value.type if isinstance(value, Typed) else self.word_type("a rotated constant")
        words_are_narrow = (self.word_bits or INT.bits) < INT.bits
        if bits:
            rotated_type = Type(bits, self.undeclared_is_signed)
        elif rotated_type == INT and words_are_narrow:
            rotated_type = self.word_type("a rotated word")
        operand = self.converted(value, rotated_type)
        return Typed(self.moved("rotl", operand.word, amount, direction), operand.is_signed)
