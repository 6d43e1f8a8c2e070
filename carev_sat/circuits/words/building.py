"""Making words, simplified as they come: constants fold, idle masks go, and work is done at the width that is kept."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial, reduce
from itertools import count
from typing import assert_never

from carev_sat.circuits.words.program import RESULTS, Arithmetic, Operation, Program, Shift, Word, all_ones


class Builder:
    """Makes words, so that equal ones are one object. Each new word is marked with the current `line`."""

    def __init__(self) -> None:
        self.line = 0
        self._made: dict[tuple[object, ...], Word] = {}
        self._narrowed: dict[tuple[Word, int], Word] = {}
        self._orders = count()

    def input(self, bits: int) -> Word:
        return Word("input", bits, (), 0, all_ones(bits), next(self._orders), self.line)

    def constant(self, number: int, bits: int) -> Word:
        number &= all_ones(bits)
        return self._word("constant", bits, (), number, number)

    def complement(self, a: Word) -> Word:
        if a.operation == "not":
            return a.parts[0]
        return self._word("not", a.bits, (a,), 0, all_ones(a.bits))

    def combined(self, operation: Arithmetic, a: Word, b: Word) -> Word:
        """Return the operation on two words of one width. A constant becomes the second part, except in `sub`."""
        if a.is_constant and operation != "sub":
            a, b = b, a
        if b.is_constant and _changes_nothing(operation, a, b.number):
            return a
        if operation in ("or", "xor", "add"):
            rotation = self._as_a_rotation(a, b) or self._as_a_rotation(b, a)
            if rotation:
                return rotation
        return self._word(operation, a.bits, (a, b), 0, _ones_of(operation, a, b))

    def total(self, operation: Arithmetic, terms: Sequence[Word], bits: int) -> Word:
        """Return the terms combined from the left, or 0 if there are none."""
        if not terms:
            return self.constant(0, bits)
        return reduce(partial(self.combined, operation), terms)

    def shifted(self, operation: Shift, a: Word, amount: int) -> Word:
        if operation == "sar" and not a.may_have_its_top_bit:
            operation = "shr"
        if operation == "rotl":
            amount %= a.bits
        elif operation == "sar":
            amount = min(amount, a.bits - 1)
        else:
            amount = min(amount, a.bits)
        if not amount:
            return a
        # A shift moves the bits that may be 1 just as it moves a value.
        the_shift = Word(operation, a.bits, (a,), amount, 0, 0, 0)
        ones = RESULTS[operation](the_shift, a.ones, 0)
        return self._word(operation, a.bits, (a,), amount, ones)

    def shifted_by_a_word(self, operation: Shift, a: Word, amount: Word, direction: int = 1) -> Word:
        """Shift as a barrel shifter does: each bit of the amount chooses between the word and a fixed shift of it."""
        for bit in range(amount.ones.bit_length()):
            if (amount.ones >> bit) & 1:
                chosen = self.combined("and", self.shifted("shr", amount, bit), self.constant(1, amount.bits))
                # 0 - 1 is all ones.
                mask = self.combined("sub", self.constant(0, a.bits), self.resized(chosen, a.bits))
                change = self.combined("xor", a, self.shifted(operation, a, direction << bit))
                a = self.combined("xor", a, self.combined("and", change, mask))
        return a

    def resized(self, a: Word, bits: int, is_signed: bool = False) -> Word:
        """Return the word cut to its low bits, or padded with zeros or, if it `is_signed`, with its top bit."""
        if bits == a.bits:
            return a
        if bits < a.bits:
            return self._narrow(a, bits)
        # Padding twice in the same way is padding once.
        if is_signed and a.may_have_its_top_bit:
            inner = a.parts[0] if a.operation == "extend" else a
            new_bits = all_ones(bits) - all_ones(a.bits)
            return self._word("extend", bits, (inner,), 0, a.ones | new_bits)
        is_padded = a.operation == "resize" and a.parts[0].bits < a.bits
        inner = a.parts[0] if is_padded else a
        return self._word("resize", bits, (inner,), 0, a.ones)

    def applied(self, program: Program, state: Sequence[Word]) -> list[Word]:
        """Return the program's outputs, where these words take the place of its inputs."""
        made = dict(zip(program.inputs, state, strict=True))
        for word in program.operations:
            self.line = word.line
            made[word] = self._like(word, [made[part] for part in word.parts], word.bits)
        return [made[word] for word in program.outputs]

    def _like(self, word: Word, parts: list[Word], bits: int) -> Word:
        """Return the operation of `word` on other parts, and perhaps at another width."""
        match word.operation:
            case "constant":
                return self.constant(word.number, bits)
            case "not":
                return self.complement(parts[0])
            case "xor" | "and" | "or" | "add" | "sub" | "mul":
                return self.combined(word.operation, *parts)
            case "shl" | "shr" | "sar" | "rotl":
                return self.shifted(word.operation, parts[0], word.number)
            case "resize" | "extend":
                return self.resized(parts[0], bits, word.operation == "extend")
            case "input":
                raise AssertionError("the program reads a word that is none of its inputs")
            case _:
                assert_never(word.operation)

    def _narrow(self, word: Word, bits: int) -> Word:
        """Return the word's low bits. They mostly follow from low bits alone, so the operation itself is narrowed."""
        if (word, bits) not in self._narrowed:
            current_line = self.line
            self.line = word.line
            if word.operation in ("resize", "extend"):
                narrow = self._like(word, list(word.parts), bits)
            elif _low_bits_suffice(word, bits):
                narrow = self._like(word, [self._narrow(part, bits) for part in word.parts], bits)
            else:
                narrow = self._word("resize", bits, (word,), 0, word.ones)
            self._narrowed[word, bits] = narrow
            self.line = current_line
        return self._narrowed[word, bits]

    def _as_a_rotation(self, up: Word, down: Word) -> Word | None:
        """Return the rotation whose two halves these are, as `x << 7` and `x >> 25` are at 32 bits, or None."""
        are_shifts = up.operation == "shl" and down.operation == "shr" and up.parts == down.parts
        if are_shifts and up.number + down.number == up.bits:
            return self.shifted("rotl", up.parts[0], up.number)
        return None

    def _word(self, operation: Operation, bits: int, parts: tuple[Word, ...], number: int, ones: int) -> Word:
        """Return the one word with these fields, or a constant if its value is known."""
        key = (operation, bits, parts, number)
        word = self._made.get(key)
        if word is None:
            word = Word(operation, bits, parts, number, ones & all_ones(bits), next(self._orders), self.line)
            if parts and parts[0].is_constant and parts[-1].is_constant:
                word = self.constant(RESULTS[operation](word, parts[0].number, parts[-1].number), bits)
            elif parts and not word.ones:
                word = self.constant(0, bits)
            self._made[key] = word
        return word


def _changes_nothing(operation: Arithmetic, a: Word, constant: int) -> bool:
    if operation == "and":
        return (a.ones & constant) == a.ones
    if operation == "mul":
        return constant == 1
    return constant == 0


def _low_bits_suffice(word: Word, bits: int) -> bool:
    """Return whether so many low bits of the word are its operation on as many low bits of its parts."""
    # A shift to the right qualifies only if what it brings down is mere padding.
    if word.operation == "shr":
        return word.parts[0].ones.bit_length() <= bits
    if word.operation == "sar":
        shifted = word.parts[0]
        return shifted.operation == "extend" and shifted.parts[0].bits <= bits
    return word.operation not in ("input", "rotl")


def _ones_of(operation: Arithmetic, a: Word, b: Word) -> int:
    """Return a mask of the bits that may be 1 in the result, before it is cut to its width."""
    if operation == "and":
        return a.ones & b.ones
    never_carries = operation == "add" and not (a.ones & b.ones)
    if operation in ("xor", "or") or never_carries:
        return a.ones | b.ones
    if operation == "sub":
        return all_ones(a.bits)
    if operation == "add":
        return all_ones((a.ones + b.ones).bit_length())
    return all_ones((a.ones * b.ones).bit_length())
