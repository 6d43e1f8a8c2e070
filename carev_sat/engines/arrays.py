"""Stepping many rows at once with numpy."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from operator import and_, xor
from typing import Any, assert_never

import numpy as np
from numpy.typing import NDArray

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Constant, Lookup, Node, Power, Product, Sum
from carev_sat.circuits.words.program import Program, join, split
from carev_sat.mathematics.powers import power_by_squaring
from carev_sat.model.automaton import Automaton
from carev_sat.runtime.deadline import Deadline

# The largest number of states whose products fit a signed byte, and a signed 64-bit word.
_MOST_FOR_A_BYTE = 11
_MOST_FOR_A_WORD = 2**31 - 1
_MOST_WORDS_AT_ONCE = 2**20
_WIDEST_NUMPY_WORD = 64

Images = NDArray[np.int32]


def all_images(automaton: Automaton, deadline: Deadline) -> Images:
    """Returns the number of each row's image, at the row's own number. The leftmost cell is a number's top digit."""
    program = automaton.program
    if program and program.widest <= _WIDEST_NUMPY_WORD:
        return _images_of_a_program(program, deadline)
    if automaton.steps:
        return _images_of_steps(automaton.steps, automaton.rounds, deadline)
    return _images_of_the_circuit(automaton, deadline)


def predecessors_in(images: Images) -> Images:
    """Returns for each row the last row that has it as its image, or -1 for an orphan."""
    predecessors = np.full(len(images), -1, np.int32)
    predecessors[images] = np.arange(len(images), dtype=np.int32)
    return predecessors


def _images_of_a_program(program: Program, deadline: Deadline) -> Images:
    words = len(program.inputs)
    images = np.empty(2 ** (program.bits * words), np.int32)
    # Each input and each operation holds one word for every row in hand.
    at_once = max(1, _MOST_WORDS_AT_ONCE // (len(program.operations) + words))
    for first in deadline.watched(range(0, len(images), at_once)):
        stop = min(first + at_once, len(images))
        inputs = split(np.arange(first, stop, dtype=np.uint64), words, program.bits)
        images[first:stop] = join(program(inputs), program.bits)
    return images


def _images_of_steps(steps: Sequence[Automaton], rounds: int, deadline: Deadline) -> Images:
    @cache
    def images_of(step: Automaton) -> Images:
        return all_images(step, deadline)

    def composed(first: Images, second: Images) -> Images:
        deadline.check()
        return second[first]

    one_round = reduce(composed, map(images_of, steps))
    return power_by_squaring(composed, one_round, rounds)


def _images_of_the_circuit(automaton: Automaton, deadline: Deadline) -> Images:
    # One axis for each cell, so that broadcasting runs through all configurations.
    shape = (automaton.states,) * automaton.n
    axes = np.indices(shape, dtype=cell_type(automaton), sparse=True)
    images = np.zeros(shape, np.int32)
    for outputs in cell_outputs(automaton, axes, deadline):
        images *= automaton.states
        images += outputs
    return images.ravel()


def cell_type(automaton: Automaton) -> Any:
    """Returns the smallest type of numpy that holds the product of two states."""
    if automaton.states <= _MOST_FOR_A_BYTE:
        return np.int8
    if automaton.states <= _MOST_FOR_A_WORD:
        return np.int64
    return object


def cell_outputs(automaton: Automaton, rows: Sequence[NDArray[Any]], deadline: Deadline) -> Iterator[Any]:
    """The outputs of each cell in turn, where `rows[i]` has the states of cell i."""
    return circuit_values(automaton.whole_circuit(deadline), dict(enumerate(rows)), automaton.states, deadline)


def circuit_values(circuit: Circuit, rows: dict[int, NDArray[Any]], states: int, deadline: Deadline) -> Iterator[Any]:
    """Yields the values of each output in turn, where `rows[place]` has the states of the cell at that place."""
    # Lookups give arrays of the inputs' own type and number of axes.
    an_input = next(iter(rows.values()), np.zeros(1, np.int64))

    def values_of(node: Node, value: Callable[[Node], Any]) -> Any:
        deadline.check()
        match node:
            case Cell():
                return rows[node.place]
            case Constant():
                return node.value % states
            case Sum() if states == 2:
                return reduce(xor, map(value, node.parts))
            case Product() if states == 2:
                return reduce(and_, map(value, node.parts))
            case Sum():
                total = value(node.parts[0])
                for term in map(value, node.parts[1:]):
                    total = (total + term) % states
                return total
            case Product():
                product = value(node.parts[0])
                for factor in map(value, node.parts[1:]):
                    product = (product * factor) % states
                return product
            case Power():
                return _power(value(node.base), node.exponent, states, deadline)
            case Lookup():
                entry = np.zeros((1,) * an_input.ndim, np.int32)
                for part in map(value, node.parts):
                    entry = entry * states + part
                return _table_of(node).astype(an_input.dtype)[entry]
            case _:
                assert_never(node)

    return circuit.values(values_of)


def _power(base: Any, exponent: int, states: int, deadline: Deadline) -> Any:
    """Squares and multiplies, from the exponent's top bit down."""
    if exponent == 0:
        return 1
    result = base
    for bit in deadline.watched(f"{exponent:b}"[1:]):
        result = (result * result) % states
        if bit == "1":
            result = (result * base) % states
    return result


def _table_of(lookup: Lookup) -> NDArray[Any]:
    if isinstance(lookup.table, bytes):
        return np.frombuffer(lookup.table, np.uint8)
    return np.array(lookup.table)
