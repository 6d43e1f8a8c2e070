"""Stepping one row very many times: its cells are packed in words, and a lookup gives several cells at once."""

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Node
from carev_sat.engines.arrays import cell_type, circuit_values
from carev_sat.kernels import packed
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline

# A group of cells is as large as a lookup of 2^12 entries allows. A single cell may need one of 2^20.
_USUAL_INDEX_BITS, _MOST_INDEX_BITS = 12, 20
_MOST_ENTRIES, _MOST_WIRES = 2**24, 10**6
# About a twentieth of a second.
_LOOKUPS_AT_ONCE = 2**23


class PackedStepper:
    """A state is the bytes of its words."""

    def __init__(self, automaton: Automaton, circuits: Sequence[Circuit], deadline: Deadline) -> None:
        self._bits = (automaton.states - 1).bit_length()
        self._cells_a_word, self._n = 64 // self._bits, automaton.n
        fields: list[tuple[int, int, int, int]] = []
        groups: list[tuple[int, int, int]] = []
        tables, ends, entries = [], [], 0
        for circuit in circuits:
            for first, outputs, reads in self._groups(circuit):
                fields += self._fields(reads)
                groups.append((len(fields), entries, first // self._cells_a_word))
                tables.append(self._table(automaton, first, outputs, reads, deadline))
                if (entries := entries + len(tables[-1])) > _MOST_ENTRIES:
                    raise _TooWide
            ends.append(len(groups))
        self._plan = packed.Plan(
            np.array(fields, np.uint64).reshape(-1, 4),
            np.array(groups, np.int64),
            np.array(ends, np.int64),
            np.concatenate(tables),
            automaton.rounds,
        )
        self._steps_at_once = max(1, _LOOKUPS_AT_ONCE // (len(groups) * automaton.rounds))

    def state_of(self, row: Row) -> bytes:
        words = [0] * -(-self._n // self._cells_a_word)
        for cell, state in enumerate(row):
            word, place = divmod(cell, self._cells_a_word)
            words[word] |= state << place * self._bits
        return np.array(words, np.uint64).tobytes()

    def advance(self, state: bytes, marks: Collection[bytes], most: int) -> tuple[bytes, int]:
        words = _words(state)
        taken = packed.advance(self._plan, words, _words(b"".join(marks)), min(most, self._steps_at_once))
        return words.tobytes(), taken

    def meet(self, first: bytes, second: bytes) -> tuple[bytes, bytes, int]:
        ours, theirs = _words(first), _words(second)
        taken = packed.meet(self._plan, ours, theirs, self._steps_at_once)
        return ours.tobytes(), theirs.tobytes(), taken

    def _groups(self, circuit: Circuit) -> Iterator[tuple[int, list[Node], list[int]]]:
        """Runs of cells within one word: the first, their outputs, and the cells that they read."""
        first, outputs, reads = 0, list[Node](), frozenset[int]()
        for cell, output in enumerate(circuit.outputs):
            own = Circuit([output]).places
            if len(own) * self._bits > _MOST_INDEX_BITS:
                raise _TooWide
            is_full = len(reads | own) * self._bits > _USUAL_INDEX_BITS and not own <= reads
            if outputs and (is_full or cell % self._cells_a_word == 0):
                yield first, outputs, sorted(reads)
                first, outputs, reads = cell, [], frozenset()
            outputs.append(output)
            reads |= own
        yield first, outputs, sorted(reads)

    def _fields(self, reads: list[int]) -> Iterator[tuple[int, int, int, int]]:
        """Cells that lie side by side in a word go into the index together."""
        for (_, word), run in groupby(
            enumerate(reads), lambda each: (each[1] - each[0], each[1] // self._cells_a_word)
        ):
            (place, cell), *others = run
            mask = (1 << (1 + len(others)) * self._bits) - 1
            yield word, cell % self._cells_a_word * self._bits, mask, place * self._bits

    def _table(
        self, automaton: Automaton, first: int, outputs: list[Node], reads: list[int], deadline: Deadline
    ) -> Any:
        """Each entry has the group's new states, already at their place in the word."""
        indices, mask = np.arange(1 << len(reads) * self._bits), (1 << self._bits) - 1
        inputs = {
            cell: ((indices >> place * self._bits & mask) % automaton.states).astype(cell_type(automaton))
            for place, cell in enumerate(reads)
        }
        table = np.zeros(len(indices), np.uint64)
        for cell, states in enumerate(circuit_values(Circuit(outputs), inputs, automaton.states, deadline), first):
            table |= np.asarray(states).astype(np.uint64) << np.uint64(cell % self._cells_a_word * self._bits)
        return table


class _TooWide(Exception):
    """The lookups would not fit."""


def _words(state: bytes) -> Any:
    return np.frombuffer(state, np.uint64).copy()


def packed_stepper(automaton: Automaton, deadline: Deadline) -> PackedStepper | None:
    """None if a cell reads too many others."""
    steps = automaton.steps or (automaton,)
    if automaton.states > 2**_USUAL_INDEX_BITS or sum(step.circuit_size for step in steps) > _MOST_WIRES:
        return None
    try:
        return PackedStepper(automaton, [step.whole_circuit(deadline) for step in steps], deadline)
    except _TooWide:
        return None
