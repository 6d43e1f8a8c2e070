"""A straight-line program as a graph of operations on words. No language is left in it: each word has its width."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal

Arithmetic = Literal["xor", "and", "or", "add", "sub", "mul"]
# `sar` shifts right and copies the sign.
Shift = Literal["shl", "shr", "sar", "rotl"]
# `resize` cuts a word or pads it with zeros, and `extend` pads it with its sign.
Operation = Literal["input", "constant", "not", "resize", "extend"] | Arithmetic | Shift


@dataclass(slots=True, eq=False)
class Word:
    """An operation on other words, its `parts`, and so also the value that results. Words compare by identity."""

    operation: Operation
    bits: int
    parts: tuple[Word, ...]
    # A constant's value, or a shift's amount.
    number: int
    # A mask of each bit that may be 1. The others are 0 for every input.
    ones: int
    # It is above the order of each part, so words that are sorted by it can be worked out in turn.
    order: int
    # The line of the source text that it comes from.
    line: int

    @property
    def is_constant(self) -> bool:
        return self.operation == "constant"

    @property
    def may_have_its_top_bit(self) -> bool:
        """Whether it may be negative, if it is read with a sign."""
        return self.ones.bit_length() == self.bits

    @property
    def joins_disjoint_bits(self) -> bool:
        """Whether it is an XOR, OR or sum of words that never have a 1 in the same place. The three are then equal."""
        return self.operation in ("xor", "or", "add") and not (self.parts[0].ones & self.parts[1].ones)


def count_uses(program: Program) -> Counter[Word]:
    """Return how often each word is a part of an operation."""
    return Counter(part for word in program.operations for part in word.parts)


def all_ones(bits: int) -> int:
    return (1 << bits) - 1


def _signed_shift(word: Word, a: Any, amount: int) -> Any:
    """Flipping the sign bit adds its weight to a signed number. That is taken off again after the shift."""
    sign = 1 << (word.parts[0].bits - 1)
    return ((a ^ sign) >> amount) - (sign >> amount)


# The value of a word, from those of its first and last part. The caller then cuts it to the word's width.
# These serve Python's integers, and numpy's unsigned ones of 64 bits.
RESULTS: dict[Operation, Callable[[Word, Any, Any], Any]] = {
    "constant": lambda word, *_: word.number,
    "not": lambda word, a, _: ~a,
    "xor": lambda word, a, b: a ^ b,
    "and": lambda word, a, b: a & b,
    "or": lambda word, a, b: a | b,
    "add": lambda word, a, b: a + b,
    "sub": lambda word, a, b: a - b,
    "mul": lambda word, a, b: a * b,
    "shl": lambda word, a, _: a << word.number,
    "shr": lambda word, a, _: a >> word.number,
    "sar": lambda word, a, _: _signed_shift(word, a, word.number),
    "rotl": lambda word, a, _: (a << word.number) | (a >> (word.bits - word.number)),
    "resize": lambda word, a, _: a,
    "extend": lambda word, a, _: _signed_shift(word, a, 0),
}

# An operation as it is run: its function, its word, where the values of its first and last part are, and its mask.
_Instruction = tuple[Callable[..., Any], Word, int, int, int]


class Program:
    """A map from the words of a state to as many words, all of one width. Any word may serve as an input."""

    def __init__(self, inputs: Iterable[Word], outputs: Iterable[Word]) -> None:
        self.inputs = tuple(inputs)
        self.outputs = tuple(outputs)
        self.bits = self.inputs[0].bits

    @cached_property
    def operations(self) -> list[Word]:
        """The words between the inputs and the outputs, each after its parts."""
        seen = set(self.inputs)
        found = []
        stack = list(self.outputs)
        while stack:
            word = stack.pop()
            if word not in seen:
                seen.add(word)
                found.append(word)
                stack += word.parts
        return sorted(found, key=attrgetter("order"))

    @cached_property
    def widest(self) -> int:
        """The bits of its widest operation."""
        return max((word.bits for word in self.operations), default=self.bits)

    @cached_property
    def changed(self) -> list[int]:
        """The places of the words that it may change. It only reads the others, which are its *keys*."""
        return [place for place, word in enumerate(self.inputs) if self.outputs[place] is not word]

    @cached_property
    def varying(self) -> set[Word]:
        """The words that depend on more than keys and constants."""
        found = {self.inputs[place] for place in self.changed}
        for word in self.operations:
            if not found.isdisjoint(word.parts):
                found.add(word)
        return found

    @property
    def words_read(self) -> set[Word]:
        """The words that are an output, or a part of an operation."""
        return {part for word in self.operations for part in word.parts}.union(self.outputs)

    @cached_property
    def _tape(self) -> tuple[list[_Instruction], list[int]]:
        """The instructions, and where the outputs then are, in a list of the inputs followed by each result."""
        places = {word: place for place, word in enumerate((*self.inputs, *self.operations))}
        tape = []
        for word in self.operations:
            first = last = 0
            if word.parts:
                first, last = places[word.parts[0]], places[word.parts[-1]]
            tape.append((RESULTS[word.operation], word, first, last, all_ones(word.bits)))
        return tape, [places[word] for word in self.outputs]

    def __call__(self, state: Sequence[Any]) -> list[Any]:
        """Return the image of a state. Each word is an integer, or a numpy array of them to run many at once."""
        tape, outputs = self._tape
        values = list(state)
        for result, word, first, last, mask in tape:
            values.append(result(word, values[first], values[last]) & mask)
        return [values[place] for place in outputs]

    def __reduce__(self) -> tuple[Any, ...]:
        """With the operations first, pickling never recurses deeply."""
        return _unpickled, (self.operations, self.inputs, self.outputs)


def _unpickled(operations: list[Word], inputs: tuple[Word, ...], outputs: tuple[Word, ...]) -> Program:
    return Program(inputs, outputs)


def split(row: Any, words: int, bits: int) -> list[Any]:
    """Return the words of a row that is held as one number. The first has the top bits."""
    return [(row >> (bits * place)) & all_ones(bits) for place in reversed(range(words))]


def join(state: Sequence[Any], bits: int) -> Any:
    """Return the row that `split` takes apart into these words."""
    return sum(word << (bits * place) for place, word in enumerate(reversed(state)))
