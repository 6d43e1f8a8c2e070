"""Making words, simplified as they come: constants fold, idle masks go, and work is done at the width that is kept."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import count
from typing import assert_never

from carev_sat.circuits.words.program import RESULTS, Arithmetic, Operation, Program, Shift, Word, all_ones


class Builder:
    """Equal words are one object. Each new word is marked with `line`."""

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
        return a.parts[0] if a.operation == "not" else self._word("not", a.bits, (a,), 0, all_ones(a.bits))

    def combined(self, operation: Arithmetic, a: Word, b: Word) -> Word:
        if a.is_constant and operation != "sub":
            a, b = b, a
        if b.is_constant:
            is_idle = not a.ones & ~b.number if operation == "and" else b.number == (operation == "mul")
            if is_idle:
                return a
        if operation in ("or", "xor", "add") and (turned := self._rotation(a, b) or self._rotation(b, a)):
            return turned
        return self._word(operation, a.bits, (a, b), 0, _ones_of(operation, a, b))

    def total(self, operation: Arithmetic, terms: Sequence[Word], bits: int) -> Word:
        return reduce(lambda a, b: self.combined(operation, a, b), terms) if terms else self.constant(0, bits)

    def shifted(self, operation: Shift, a: Word, amount: int) -> Word:
        if operation == "sar" and not a.ones >> a.bits - 1:
            operation = "shr"
        amount = amount % a.bits if operation == "rotl" else min(amount, a.bits - (operation == "sar"))
        if not amount:
            return a
        # A shift moves the bits that may be 1 just as it moves a value.
        ones = RESULTS[operation](Word(operation, a.bits, (a,), amount, 0, 0, 0), a.ones, 0)
        return self._word(operation, a.bits, (a,), amount, ones)

    def shifted_by_a_word(self, operation: Shift, a: Word, amount: Word, direction: int = 1) -> Word:
        """As a barrel shifter: each bit of the amount chooses between the word and a fixed shift of it."""
        for bit in range(amount.ones.bit_length()):
            if amount.ones >> bit & 1:
                chosen = self.combined("and", self.shifted("shr", amount, bit), self.constant(1, amount.bits))
                mask = self.combined("sub", self.constant(0, a.bits), self.resized(chosen, a.bits))
                change = self.combined("xor", a, self.shifted(operation, a, direction << bit))
                a = self.combined("xor", a, self.combined("and", change, mask))
        return a

    def resized(self, a: Word, bits: int, is_signed: bool = False) -> Word:
        if bits <= a.bits:
            return a if bits == a.bits else self._narrow(a, bits)
        if is_signed and a.ones >> a.bits - 1:
            inner = a.parts[0] if a.operation == "extend" else a
            return self._word("extend", bits, (inner,), 0, a.ones | all_ones(bits) - all_ones(a.bits))
        is_padded = a.operation == "resize" and a.parts[0].bits < a.bits
        return self._word("resize", bits, (a.parts[0] if is_padded else a,), 0, a.ones)

    def applied(self, program: Program, state: Sequence[Word]) -> list[Word]:
        """The program's outputs, on these words."""
        made = dict(zip(program.inputs, state, strict=True))
        for word in program.operations:
            self.line = word.line
            made[word] = self._like(word, [made[part] for part in word.parts], word.bits)
        return [made[word] for word in program.outputs]

    def _like(self, word: Word, parts: list[Word], bits: int) -> Word:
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
        """Low bits mostly follow from low bits alone, so the whole operation can be narrower."""
        if (word, bits) not in self._narrowed:
            line, self.line = self.line, word.line
            if word.operation in ("resize", "extend"):
                narrow = self._like(word, list(word.parts), bits)
            elif _low_bits_suffice(word, bits):
                narrow = self._like(word, [self._narrow(part, bits) for part in word.parts], bits)
            else:
                narrow = self._word("resize", bits, (word,), 0, word.ones)
            self._narrowed[word, bits], self.line = narrow, line
        return self._narrowed[word, bits]

    def _rotation(self, up: Word, down: Word) -> Word | None:
        are_shifts = up.operation == "shl" and down.operation == "shr" and up.parts == down.parts
        is_whole = up.number + down.number == up.bits
        return self.shifted("rotl", up.parts[0], up.number) if are_shifts and is_whole else None

    def _word(self, operation: Operation, bits: int, parts: tuple[Word, ...], number: int, ones: int) -> Word:
        if (word := self._made.get(key := (operation, bits, parts, number))) is None:
            word = Word(operation, bits, parts, number, ones & all_ones(bits), next(self._orders), self.line)
            if parts and parts[0].is_constant and parts[-1].is_constant:
                word = self.constant(RESULTS[operation](word, parts[0].number, parts[-1].number), bits)
            elif parts and not word.ones:
                word = self.constant(0, bits)
            self._made[key] = word
        return word


def _low_bits_suffice(word: Word, bits: int) -> bool:
    if word.operation == "shr":
        return not word.parts[0].ones >> bits
    if word.operation == "sar":
        return word.parts[0].operation == "extend" and word.parts[0].parts[0].bits <= bits
    return word.operation not in ("input", "rotl")


def _ones_of(operation: Arithmetic, a: Word, b: Word) -> int:
    if operation == "and":
        return a.ones & b.ones
    if operation in ("xor", "or") or (operation == "add" and not a.ones & b.ones):
        return a.ones | b.ones
    if operation == "sub":
        return all_ones(a.bits)
    largest = a.ones + b.ones if operation == "add" else a.ones * b.ones
    return all_ones(largest.bit_length())
