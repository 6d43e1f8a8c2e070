"""A straight-line program as a graph of operations on words. No language is left in it: each word has its width."""

from __future__ import annotations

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
    """`number` is a constant's value or a shift's amount. `ones` has each bit that may be 1.

    A word's `order` is above that of its parts. `line` is that of the source text.
    """

    operation: Operation
    bits: int
    parts: tuple[Word, ...]
    number: int
    ones: int
    order: int
    line: int

    @property
    def is_constant(self) -> bool:
        return self.operation == "constant"

    @property
    def joins_disjoint_bits(self) -> bool:
        """Then XOR, OR and addition are one and the same."""
        return self.operation in ("xor", "or", "add") and not self.parts[0].ones & self.parts[1].ones


def all_ones(bits: int) -> int:
    return (1 << bits) - 1


def _signed_shift(word: Word, a: Any, amount: int) -> Any:
    sign = 1 << word.parts[0].bits - 1
    return ((a ^ sign) >> amount) - (sign >> amount)


# From a word's first and last part. Each result is then cut to its width.
# They serve Python's integers, and numpy's unsigned ones of 64 bits.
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
    "rotl": lambda word, a, _: a << word.number | a >> word.bits - word.number,
    "resize": lambda word, a, _: a,
    "extend": lambda word, a, _: _signed_shift(word, a, 0),
}


class Program:
    """A map from the words of a state to as many words, all of one width. Any word may serve as an input."""

    def __init__(self, inputs: Iterable[Word], outputs: Iterable[Word]) -> None:
        self.inputs, self.outputs = tuple(inputs), tuple(outputs)
        self.bits = self.inputs[0].bits

    @cached_property
    def operations(self) -> list[Word]:
        """The words between the inputs and the outputs, each after its parts."""
        seen, found, stack = set(self.inputs), [], list(self.outputs)
        while stack:
            if (word := stack.pop()) not in seen:
                seen.add(word)
                found.append(word)
                stack += word.parts
        return sorted(found, key=attrgetter("order"))

    @cached_property
    def widest(self) -> int:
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

    @cached_property
    def _tape(self) -> tuple[list[tuple[Callable[..., Any], Word, int, int, int]], list[int]]:
        """Each operation's function, word, the places of its first and last part, and its mask; and the outputs'."""
        places = {word: place for place, word in enumerate((*self.inputs, *self.operations))}
        tape = []
        for word in self.operations:
            first, last = (places[word.parts[0]], places[word.parts[-1]]) if word.parts else (0, 0)
            tape.append((RESULTS[word.operation], word, first, last, all_ones(word.bits)))
        return tape, [places[word] for word in self.outputs]

    def __call__(self, state: Sequence[Any]) -> list[Any]:
        values, (tape, outputs) = list(state), self._tape
        for result, word, first, last, mask in tape:
            values.append(result(word, values[first], values[last]) & mask)
        return [values[place] for place in outputs]

    def __reduce__(self) -> tuple[Any, ...]:
        """With the operations first, pickling never recurses deeply."""
        return _unpickled, (self.operations, self.inputs, self.outputs)


def _unpickled(operations: list[Word], inputs: tuple[Word, ...], outputs: tuple[Word, ...]) -> Program:
    return Program(inputs, outputs)


def split(row: Any, words: int, bits: int) -> list[Any]:
    """A row's words. The first has the top bits."""
    return [row >> bits * place & all_ones(bits) for place in reversed(range(words))]


def join(state: Sequence[Any], bits: int) -> Any:
    return sum(word << bits * place for place, word in enumerate(reversed(state)))
