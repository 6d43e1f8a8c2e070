"""Stepping one row very many times: its cells are packed in words, and a lookup gives several cells at once."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Node
from carev_sat.engines.arrays import cell_type, circuit_values
from carev_sat.kernels import packed
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline

# A group of cells is as large as a lookup of 2^12 entries allows. A single cell may need one of 2^20.
_USUAL_INDEX_BITS = 12
_MOST_INDEX_BITS = 20
_MOST_ENTRIES = 2**24
_MOST_WIRES = 10**6
_BITS_A_WORD = 64
# About a twentieth of a second.
_LOOKUPS_AT_ONCE = 2**23


class _Group(NamedTuple):
    """Cells side by side in one word, from `first` on, whose outputs come from one lookup."""

    first: int
    outputs: list[Node]
    # The cells that they read, in order. The first is in the lowest bits of the lookup's index.
    reads: list[int]


class _Field(NamedTuple):
    """Some bits of a word, on their way into an index: `((words[word] >> right) & mask) << left`."""

    word: int
    right: int
    mask: int
    left: int


class PackedStepper:
    """A `Stepper` whose state is the bytes of the row's words. `packed.Plan` describes what the kernel is given."""

    def __init__(self, automaton: Automaton, circuits: Sequence[Circuit], deadline: Deadline) -> None:
        """`circuits` has one for each step of a round."""
        self._n = automaton.n
        self._bits = (automaton.states - 1).bit_length()
        self._cells_a_word = _BITS_A_WORD // self._bits
        fields: list[_Field] = []
        groups: list[tuple[int, int, int]] = []
        pass_ends = []
        tables = []
        entries = 0
        for circuit in circuits:
            for group in self._groups(circuit):
                fields += self._fields(group.reads)
                groups.append((len(fields), entries, group.first // self._cells_a_word))
                tables.append(self._table(automaton, group, deadline))
                entries += len(tables[-1])
                if entries > _MOST_ENTRIES:
                    raise _TooWide
            pass_ends.append(len(groups))
        self._plan = packed.Plan(
            # The shape must be right even if no cell reads any.
            np.array(fields, np.uint64).reshape(-1, len(_Field._fields)),
            np.array(groups, np.int64),
            np.array(pass_ends, np.int64),
            np.concatenate(tables),
            automaton.rounds,
        )
        self._steps_at_once = max(1, _LOOKUPS_AT_ONCE // (len(groups) * automaton.rounds))

    def state_of(self, row: Row) -> bytes:
        last_word = (self._n - 1) // self._cells_a_word
        words = [0] * (last_word + 1)
        for cell, state in enumerate(row):
            word, place = divmod(cell, self._cells_a_word)
            words[word] |= state << (place * self._bits)
        return np.array(words, np.uint64).tobytes()

    def advance(self, state: bytes, marks: Collection[bytes], most: int) -> tuple[bytes, int]:
        words = _words(state)
        taken = packed.advance(self._plan, words, _words(b"".join(marks)), min(most, self._steps_at_once))
        return words.tobytes(), taken

    def meet(self, first: bytes, second: bytes) -> tuple[bytes, bytes, int]:
        ours, theirs = _words(first), _words(second)
        taken = packed.meet(self._plan, ours, theirs, self._steps_at_once)
        return ours.tobytes(), theirs.tobytes(), taken

    def _groups(self, circuit: Circuit) -> Iterator[_Group]:
        """Yields groups that cover the cells in order. One ends with its word, or when its index is full."""
        first = 0
        outputs: list[Node] = []
        reads: frozenset[int] = frozenset()
        for cell, output in enumerate(circuit.outputs):
            own_reads = Circuit([output]).places
            if len(own_reads) * self._bits > _MOST_INDEX_BITS:
                raise _TooWide
            is_full = len(reads | own_reads) * self._bits > _USUAL_INDEX_BITS and not own_reads <= reads
            starts_a_word = cell % self._cells_a_word == 0
            if outputs and (is_full or starts_a_word):
                yield _Group(first, outputs, sorted(reads))
                first = cell
                outputs = []
                reads = frozenset()
            outputs.append(output)
            reads |= own_reads
        yield _Group(first, outputs, sorted(reads))

    def _fields(self, reads: list[int]) -> Iterator[_Field]:
        """Cells that lie side by side in a word go into the index together, as one field."""

        def run_of(place: int) -> tuple[int, int]:
            # Along consecutive cells, the cell and its place in the index rise together.
            return reads[place] // self._cells_a_word, reads[place] - place

        for (word, _), run in groupby(range(len(reads)), run_of):
            places = list(run)
            mask = (1 << (len(places) * self._bits)) - 1
            yield _Field(word, self._shift_of(reads[places[0]]), mask, places[0] * self._bits)

    def _table(self, automaton: Automaton, group: _Group, deadline: Deadline) -> Any:
        """Returns the lookup. Each entry has the group's new states, already at their place in the word."""
        indices = np.arange(1 << (len(group.reads) * self._bits))
        mask = (1 << self._bits) - 1
        inputs = {}
        for place, cell in enumerate(group.reads):
            values = (indices >> (place * self._bits)) & mask
            # A value that is no state is never looked up, but it must not overrun a rule's table here.
            inputs[cell] = (values % automaton.states).astype(cell_type(automaton))
        table = np.zeros(len(indices), np.uint64)
        outputs = circuit_values(Circuit(group.outputs), inputs, automaton.states, deadline)
        for cell, states in enumerate(outputs, group.first):
            table |= np.asarray(states).astype(np.uint64) << np.uint64(self._shift_of(cell))
        return table

    def _shift_of(self, cell: int) -> int:
        """Returns the place of the cell's lowest bit in its word."""
        return (cell % self._cells_a_word) * self._bits


class _TooWide(Exception):
    """The lookups would not fit."""


def _words(state: bytes) -> Any:
    return np.frombuffer(state, np.uint64).copy()


def packed_stepper(automaton: Automaton, deadline: Deadline) -> PackedStepper | None:
    """Returns None if the lookups would be too large, as where a cell reads many others."""
    steps = automaton.steps or (automaton,)
    if automaton.states > 2**_USUAL_INDEX_BITS or sum(step.circuit_size for step in steps) > _MOST_WIRES:
        return None
    try:
        return PackedStepper(automaton, [step.whole_circuit(deadline) for step in steps], deadline)
    except _TooWide:
        return None
