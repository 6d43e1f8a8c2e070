"""Python, whose integers have no width."""

from __future__ import annotations

from carev_sat.circuits.words.program import Arithmetic, Word
from carev_sat.notation.code.languages.wrapping import MAX_VALUE_BITS, Language, Type, Typed, Value, largest_of
from carev_sat.notation.code.syntax import Number
from carev_sat.runtime.errors import quoted


class Python(Language):
    """Integers never wrap, so each value gets as many bits as it can need, and never fewer than a word has."""

    title = "Python"
    constants_are_unbounded = True

    def __init__(self, word_bits: int | None) -> None:
        super().__init__(word_bits)
        # If the caller sets this, a result that outgrows the word is cut and not refused, and `has_outgrown` tells.
        self.wraps_at_the_end = False
        self.has_outgrown = False

    def literal(self, number: Number) -> Value:
        is_octal_as_in_c = number.text[0] == "0" and number.text[1:2].isdecimal() and number.value != 0
        if number.suffix or is_octal_as_in_c:
            raise self.error(f"{quoted(number.text)} is no number of Python")
        return number.value

    def unary(self, sign: str, value: Value) -> Value:
        if isinstance(value, int) or sign not in ("~", "-"):
            return super().unary(sign, value)
        with_a_sign = self._widened(value, value.word.bits + 1, True)
        if sign == "~":
            return Typed(self.builder.complement(with_a_sign.word), True)
        return self.arithmetic("sub", 0, value)

    def arithmetic(self, operation: Arithmetic, a: Value, b: Value) -> Value:
        a, b = self._typed(a), self._typed(b)
        bits, is_signed = _type_that_holds(operation, a, b)
        first = self._widened(a, bits, is_signed).word
        second = self._widened(b, bits, is_signed).word
        return Typed(self.builder.combined(operation, first, second), is_signed)

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if sign == ">>>":
            raise self.error("Python has no >>>", mend="write >>")
        a = self._typed(a)
        furthest = largest_of(amount)
        if not 0 <= furthest <= MAX_VALUE_BITS or (isinstance(amount, Typed) and amount.is_signed):
            raise self.error("a shift's amount may be negative or huge", mend="mask it")
        if sign == "<<":
            bits_in_use = a.word.bits if a.is_signed else a.word.ones.bit_length()
            wide = self._widened(a, bits_in_use + furthest, a.is_signed)
            return Typed(self.moved("shl", wide.word, amount), a.is_signed)
        return Typed(self.moved("sar" if a.is_signed else "shr", a.word, amount), a.is_signed)

    def rotation(self, value: Value, amount: Value, direction: int, bits: int | None) -> Value:
        bits = bits or self.word_type("a rotated word").bits
        word = self.result(value, bits, "the rotated value")
        rotated = Typed(self.moved("rotl", word, amount, direction), False)
        return self._widened(rotated, bits, False)

    def result(self, value: Value, bits: int, name: str) -> Word:
        word, is_signed = self._typed(value)
        may_be_negative = is_signed and word.may_have_its_top_bit
        if may_be_negative or word.ones.bit_length() > bits:
            if not self.wraps_at_the_end:
                raise self.error(f"Python's integers do not wrap, and {name} may not fit {bits} bits", mend="mask it")
            self.has_outgrown = True
        return self.builder.resized(word, bits, is_signed)

    def remainder_is_a_mask(self, value: Value) -> bool:
        return True

    def _typed(self, value: Value) -> Typed:
        """Give a constant the bits that it needs, and a sign only if it is negative."""
        if isinstance(value, Typed):
            return value
        if value < 0:
            return Typed(self.builder.constant(value, value.bit_length() + 1), True)
        return Typed(self.builder.constant(value, max(value.bit_length(), 1)), False)

    def _widened(self, value: Typed, bits: int, is_signed: bool) -> Typed:
        if bits > MAX_VALUE_BITS:
            raise self.error(f"a value grows past the limit of {MAX_VALUE_BITS:,} bits", mend="mask it sooner")
        return self.converted(value, Type(max(bits, self.word_bits or 1), is_signed))


def _type_that_holds(operation: Arithmetic, a: Typed, b: Typed) -> Type:
    """Return a type in which the operation cannot overflow, whatever values its operands take."""
    if operation == "and" and not (a.is_signed and b.is_signed):
        # An operand that is never negative bounds the result.
        bound = min(each.word.ones for each in (a, b) if not each.is_signed)
        return Type(bound.bit_length(), False)
    if operation == "sub" or a.is_signed or b.is_signed:
        widths = (_bits_with_a_sign(a), _bits_with_a_sign(b))
        if operation == "mul":
            return Type(sum(widths), True)
        if operation in ("add", "sub"):
            return Type(max(widths) + 1, True)
        return Type(max(widths), True)
    if operation == "add":
        bound = a.word.ones + b.word.ones
    elif operation == "mul":
        bound = a.word.ones * b.word.ones
    else:
        bound = a.word.ones | b.word.ones
    return Type(bound.bit_length(), False)


def _bits_with_a_sign(value: Typed) -> int:
    if value.is_signed:
        return value.word.bits
    return value.word.bits + 1
