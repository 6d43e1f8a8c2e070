"""Python, whose integers have no width."""

from __future__ import annotations

from carev_sat.circuits.words.program import Arithmetic, Word
from carev_sat.notation.code.languages.wrapping import MAX_VALUE_BITS, Language, Type, Typed, Value
from carev_sat.notation.code.syntax import Number
from carev_sat.runtime.errors import quoted


class Python(Language):
    """Integers never wrap, so each value gets as many bits as it can need, and never fewer than a word has."""

    title = "Python"
    constants_are_unbounded = True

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
