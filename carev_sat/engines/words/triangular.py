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

_BITWISE = ("constant", "not", "xor", "and", "or")
# With these, a bit depends on lower bits too.
_CARRYING = ("add", "sub", "mul", "shl")
_TRIANGULAR = _BITWISE + _CARRYING
_MOST_WORDS = 4
# A truth table has a bit for each value of at most so many unknowns.
_MOST_UNKNOWNS = 20
# The search for a collision tries so many values of the lower bits at each bit, and more for words below `_LONG_WORD`.
_PREFIXES_TRIED = 24
_LONG_WORD = 256
# Its first tries give every word the value 0, then 1, and so on. The later ones are random.
_SMALL_VALUES_TRIED = 4
_MOST_EVALUATIONS = 2 * 10**6
_MOST_NODES_VISITED = 10**6

# For some words, the truth table of one bit of each. Bit v of a table is its value where the unknowns spell v.
_Tables = dict[Word, int]


def fits(piece: Program) -> bool:
    """Return whether few words change, and all that is done to them is triangular. Anything may be done to keys."""
    operations = (word for word in piece.operations if word in piece.varying)
    return len(piece.changed) <= _MOST_WORDS and all(word.operation in _TRIANGULAR for word in operations)


def decide(piece: Program, deadline: Deadline) -> Finding:
    if not fits(piece):
        return None
    if _Slices(piece).are_bijections(deadline):
        return Argument.BIT_BY_BIT
    return _collision(piece, deadline)


class _Slices:
    """The proof. A *slice* is the same bit of every word, as truth tables over the unknowns.

    The unknowns are bit 0 of the inputs, which products read at every bit; a higher bit of the inputs; and the α of
    the operations that carry.
    """

    def __init__(self, piece: Program) -> None:
        self._bits = piece.bits
        self._changed = [piece.inputs[place] for place in piece.changed]
        # Only keys feed a word with another operation, so it is one more key.
        more_keys = [word for word in piece.operations if word.operation not in _TRIANGULAR]
        self._program = Program([*piece.inputs, *more_keys], [piece.outputs[place] for place in piece.changed])
        read = self._program.words_read
        self._unknown_at_bit_0 = [word for word in self._program.inputs if word in read or word in self._changed]
        # An unknown that only gets added to the result cannot spoil a bijection, so it may be 0.
        gated = _gated_words(self._program)
        candidates = (*self._unknown_at_bit_0, *self._program.operations)
        free = [word for word in candidates if word in gated and word.operation not in _BITWISE]
        self._unknown_above = list(dict.fromkeys([*self._changed, *free]))

    def are_bijections(self, deadline: Deadline) -> bool:
        """Return True if every bit is proved to be one. False proves nothing."""
        count = len(self._unknown_at_bit_0) + len(self._unknown_above)
        if count > _MOST_UNKNOWNS:
            return False
        self._always = all_ones(1 << count)
        tables = (_table_of_an_unknown(index, self._always) for index in range(count))
        at_bit_0 = {word: next(tables) for word in self._unknown_at_bit_0}
        above = {word: next(tables) for word in self._unknown_above}
        if not self._is_a_bijection(0, at_bit_0, {}):
            return False
        slice_0 = self._slice(0, at_bit_0, {})
        return all(self._is_a_bijection(bit, above, slice_0) for bit in deadline.watched(self._typical_bits()))

    def _typical_bits(self) -> list[int]:
        """Return one bit of each kind above bit 0. Bits at which all constants agree behave alike."""
        constants = [word.number for word in self._program.operations if word.is_constant]
        bit_of_kind = {tuple((each >> bit) & 1 for each in constants): bit for bit in range(1, self._bits)}
        return list(bit_of_kind.values())

    def _is_a_bijection(self, bit: int, unknowns: _Tables, slice_0: _Tables) -> bool:
        """Return whether each way to flip this bit of the changing inputs always flips it in some output."""
        plain = self._slice(bit, unknowns, slice_0)
        for flips in product((0, self._always), repeat=len(self._changed)):
            if not any(flips):
                continue
            flipped = {word: unknowns[word] ^ flip for word, flip in zip(self._changed, flips, strict=True)}
            other = self._slice(bit, unknowns | flipped, slice_0)
            differs = 0
            for word in self._program.outputs:
                differs |= plain[word] ^ other[word]
            if differs != self._always:
                return False
        return True

    def _slice(self, bit: int, unknowns: _Tables, slice_0: _Tables) -> _Tables:
        """Return this bit of every word. The unknown of an input is its bit, and that of an operation is its α."""
        tables = {word: unknowns.get(word, 0) for word in self._program.inputs}
        for word in self._program.operations:
            if word.is_constant:
                tables[word] = self._always if (word.number >> bit) & 1 else 0
                continue
            first, last = word.parts[0], word.parts[-1]
            a, b = tables[first], tables[last]
            match word.operation:
                case "not":
                    table = a ^ self._always
                case "mul" if bit > 0:
                    table = (a & slice_0[last]) ^ (b & slice_0[first])
                case "and" | "mul":
                    table = a & b
                case "or":
                    table = a | b
                case "shl":
                    # The bit is a lower bit of the part, so it is all α.
                    table = 0
                case _:
                    # An XOR, a sum or a difference.
                    table = a ^ b
            tables[word] = table ^ unknowns.get(word, 0)
        return tables


def _gated_words(program: Program) -> set[Word]:
    """Return the words that feed, however indirectly, an AND or an OR of two words that are no constants."""
    gated: set[Word] = set()
    for word in reversed(program.operations):
        is_a_gate = word.operation in ("and", "or") and not word.parts[1].is_constant
        if is_a_gate or word in gated:
            gated.update(word.parts)
    return gated


def _table_of_an_unknown(index: int, always: int) -> int:
    """Return runs of 2^index ones and as many zeros in turn: 0x55, 0x33 and 0x0f, where `always` is 0xff.

    That pattern, plus the same moved up by one run, is all ones. So a division gives it.
    """
    run = 1 << index
    return always // ((1 << run) + 1)


def _with_bit(piece: Program, state: list[int], bit: int) -> Iterator[list[int]]:
    """Yield the state with each choice of this bit, in the words that change."""
    mask = 1 << bit
    cleared = [state[place] & ~mask for place in piece.changed]
    for choice in product((0, mask), repeat=len(cleared)):
        yield with_changed(piece, state, [word | new for word, new in zip(cleared, choice, strict=True)])


def _low_image(piece: Program, state: list[int], bit: int) -> tuple[int, ...]:
    """Return the image of the words that change, up to and with this bit."""
    image = piece(state)
    return tuple(image[place] & all_ones(bit + 1) for place in piece.changed)


def _collision(piece: Program, deadline: Deadline) -> TwoStates | None:
    """Look for a collision at the highest bit that fails.

    Each bit above that one is a bijection, and so can be chosen to keep the images equal.
    """
    rng = random.Random(0)
    bits = piece.bits
    wanted_tries = _PREFIXES_TRIED * max(1, _LONG_WORD // bits)
    affordable_tries = _MOST_EVALUATIONS // (bits * len(piece.operations) + 1)
    tries = max(2, min(wanted_tries, affordable_tries))
    for bit in deadline.watched(reversed(range(bits))):
        for attempt in range(tries):
            if attempt < _SMALL_VALUES_TRIED:
                state = [attempt & all_ones(bits)] * len(piece.inputs)
            else:
                state = [rng.getrandbits(bits) for _ in piece.inputs]
            seen: dict[tuple[int, ...], list[int]] = {}
            for ours in _with_bit(piece, state, bit):
                theirs = seen.setdefault(_low_image(piece, ours, bit), ours)
                if theirs is not ours and (collision := _lifted(piece, theirs, ours, bit)):
                    return collision
    return None


def _lifted(piece: Program, a: list[int], b: list[int], agreed_up_to: int) -> TwoStates | None:
    """Choose the higher bits of b, one after another, so that its whole image is that of a. None means it failed."""
    for bit in range(agreed_up_to + 1, piece.bits):
        target = _low_image(piece, a, bit)
        chosen = next((each for each in _with_bit(piece, b, bit) if _low_image(piece, each, bit) == target), None)
        if chosen is None:
            return None
        b = chosen
    return TwoStates(a, b)


def predecessors(piece: Program, image: list[int], deadline: Deadline) -> Iterator[list[int]]:
    """Yield every state with this image, choosing bit after bit from the lowest, depth first. The piece must fit."""
    # Each entry is a state that is right below some bit, and that bit. The image already has the right keys.
    stack = [(image, 0)]
    visited = 0
    while stack:
        deadline.check()
        state, bit = stack.pop()
        visited += 1
        if visited > _MOST_NODES_VISITED:
            raise UndecidedError("the row has too many predecessors to follow bit by bit")
        if bit == piece.bits:
            yield state
            continue
        target = tuple(image[place] & all_ones(bit + 1) for place in piece.changed)
        stack += [(each, bit + 1) for each in _with_bit(piece, state, bit) if _low_image(piece, each, bit) == target]
