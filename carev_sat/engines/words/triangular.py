"""A piece in which bit i reads only bits up to i, as with + - * & | ^ and <<. The method is Klimov and Shamir's.

Theorem. It is reversible iff each bit is a bijection, given the bits below it. Above bit 0, a sum's bit is
a_i + b_i + α, and a product's is a_0·b_i + a_i·b_0 + α, where α depends on lower bits alone. Take each α as free:
if every bit is a bijection for all their values, the piece is reversible.
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import product

from carev_sat.circuits.words.program import Program, Word, all_ones
from carev_sat.engines.words.findings import Finding, TwoStates, with_changed
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

_BITWISE, _CARRYING = ("constant", "not", "xor", "and", "or"), ("add", "sub", "mul", "shl")
# A truth table has a bit for each value of at most so many unknowns.
_MOST_UNKNOWNS, _MOST_WORDS = 20, 4
_PREFIXES_TRIED, _MOST_EVALUATIONS = 24, 2 * 10**6
_MOST_NODES_VISITED = 10**6


def fits(piece: Program) -> bool:
    operations = (word for word in piece.operations if word in piece.varying)
    return len(piece.changed) <= _MOST_WORDS and all(word.operation in _BITWISE + _CARRYING for word in operations)


def decide(piece: Program, deadline: Deadline) -> Finding:
    if not fits(piece):
        return None
    return Argument.BIT_BY_BIT if _Slices(piece).are_bijections(deadline) else _collision(piece, deadline)


class _Slices:
    """One bit of every word, as a truth table over the unknowns."""

    def __init__(self, piece: Program) -> None:
        self._piece, self._changed = piece, [piece.inputs[place] for place in piece.changed]
        # Only keys feed a word with another operation, so it is one more key.
        self._words = Program(
            [*piece.inputs, *(word for word in piece.operations if word.operation not in _BITWISE + _CARRYING)],
            [piece.outputs[place] for place in piece.changed],
        )
        used = {part for word in self._words.operations for part in word.parts}.union(self._words.outputs)
        leaves = [word for word in self._words.inputs if word in used or word in self._changed]
        # An unknown that only gets added to the result cannot spoil a bijection, so it may be 0.
        gated: set[Word] = set()
        for word in reversed(self._words.operations):
            if word in gated or (word.operation in ("and", "or") and not word.parts[1].is_constant):
                gated.update(word.parts)
        free = [word for word in (*leaves, *self._words.operations) if word in gated and word.operation not in _BITWISE]
        self._unknowns = [
            *((word, 0) for word in leaves),
            *((word, 1) for word in dict.fromkeys([*self._changed, *free])),
        ]

    def are_bijections(self, deadline: Deadline) -> bool:
        if len(self._unknowns) > _MOST_UNKNOWNS:
            return False
        self._true = all_ones(1 << len(self._unknowns))
        tables = {each: self._true // (2 ** (1 << k) + 1) for k, each in enumerate(self._unknowns)}
        lowest = {word: table for (word, bit), table in tables.items() if not bit}
        higher = {word: table for (word, bit), table in tables.items() if bit}
        constants = [word.number for word in self._words.operations if word.is_constant]
        # Bits at which all constants agree behave alike.
        kinds = {tuple(each >> bit & 1 for each in constants): bit for bit in range(1, self._piece.bits)}
        bit_0 = self._slice(0, lowest, {})
        return self._is_a_bijection(0, lowest, {}) and all(
            self._is_a_bijection(bit, higher, bit_0) for bit in deadline.watched(kinds.values())
        )

    def _is_a_bijection(self, bit: int, unknowns: dict[Word, int], bit_0: dict[Word, int]) -> bool:
        """Each way to flip inputs must always flip an output."""
        plain = self._slice(bit, unknowns, bit_0)
        for flips in list(product((0, self._true), repeat=len(self._changed)))[1:]:
            flipped = {word: unknowns[word] ^ flip for word, flip in zip(self._changed, flips, strict=True)}
            other, differs = self._slice(bit, unknowns | flipped, bit_0), 0
            for word in self._words.outputs:
                differs |= plain[word] ^ other[word]
            if differs != self._true:
                return False
        return True

    def _slice(self, bit: int, unknowns: dict[Word, int], bit_0: dict[Word, int]) -> dict[Word, int]:
        tables = {word: unknowns.get(word, 0) for word in self._words.inputs}
        for word in self._words.operations:
            a, b = (*(tables[part] for part in word.parts), 0, 0)[:2]
            if word.is_constant:
                table = self._true * (word.number >> bit & 1)
            elif word.operation == "mul" and bit:
                table = a & bit_0[word.parts[1]] ^ b & bit_0[word.parts[0]]
            elif word.operation in ("and", "mul", "or"):
                table = a | b if word.operation == "or" else a & b
            else:
                table = 0 if word.operation == "shl" else a ^ self._true if word.operation == "not" else a ^ b
            tables[word] = table ^ unknowns.get(word, 0)
        return tables


def _with_bit(piece: Program, state: list[int], bit: int) -> Iterator[list[int]]:
    """The state with each choice of this bit, in the words that change."""
    for choice in product((0, 1 << bit), repeat=len(piece.changed)):
        yield with_changed(
            piece, state, [state[place] & ~(1 << bit) | new for place, new in zip(piece.changed, choice, strict=True)]
        )


def _low_image(piece: Program, state: list[int], bit: int) -> tuple[int, ...]:
    image = piece(state)
    return tuple(image[place] & all_ones(bit + 1) for place in piece.changed)


def _collision(piece: Program, deadline: Deadline) -> TwoStates | None:
    """At the highest bit that fails. Each bit above it is a bijection, and can be chosen to keep the images equal."""
    rng, bits = random.Random(0), piece.bits
    tries = max(2, min(_PREFIXES_TRIED * max(1, 256 // bits), _MOST_EVALUATIONS // (bits * len(piece.operations) + 1)))
    for bit in deadline.watched(reversed(range(bits))):
        for attempt in range(tries):
            state = [attempt % 2**bits if attempt < 4 else rng.getrandbits(bits) for _ in piece.inputs]
            seen: dict[tuple[int, ...], list[int]] = {}
            for ours in _with_bit(piece, state, bit):
                theirs = seen.setdefault(_low_image(piece, ours, bit), ours)
                if theirs is not ours and (lifted := _lifted(piece, theirs, ours, bit)):
                    return lifted
    return None


def _lifted(piece: Program, a: list[int], b: list[int], agreed_up_to: int) -> TwoStates | None:
    for bit in range(agreed_up_to + 1, piece.bits):
        target = _low_image(piece, a, bit)
        if not (b := next((each for each in _with_bit(piece, b, bit) if _low_image(piece, each, bit) == target), [])):
            return None
    return TwoStates(a, b)


def predecessors(piece: Program, image: list[int], deadline: Deadline) -> Iterator[list[int]]:
    """Bit by bit from the lowest, depth first."""
    stack, visited = [(image, 0)], 0
    while stack:
        deadline.check()
        state, bit = stack.pop()
        if (visited := visited + 1) > _MOST_NODES_VISITED:
            raise UndecidedError("the row has too many predecessors to follow bit by bit")
        if bit == piece.bits:
            yield state
            continue
        target = tuple(image[place] & all_ones(bit + 1) for place in piece.changed)
        stack += [(each, bit + 1) for each in _with_bit(piece, state, bit) if _low_image(piece, each, bit) == target]
