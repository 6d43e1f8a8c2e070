"""Stepping many rows at once with numpy."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from typing import Any, assert_never

import numpy as np
from numpy.typing import NDArray

from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Constant, Lookup, Node, Power, Product, Sum
from carev_sat.circuits.words.program import Program, join, split
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.composing import repeated
from carev_sat.runtime.deadline import Deadline

# The largest number of states whose products fit a signed byte, and a signed 64-bit word.
_MOST_FOR_A_BYTE, _MOST_FOR_A_WORD = 11, 2**31 - 1
_MOST_WORDS_AT_ONCE = 2**20


def all_images(automaton: Automaton, deadline: Deadline) -> NDArray[np.int32]:
    """The image of each row. A row's number has its leftmost cell as the top digit."""
    if (program := automaton.program) and program.widest <= 64:
        return _images_of_a_program(program, deadline)
    if automaton.steps:
        images_of = cache(lambda step: all_images(step, deadline))

        def then(first: NDArray[np.int32], second: NDArray[np.int32]) -> NDArray[np.int32]:
            deadline.check()
            return second[first]

        return repeated(then, reduce(then, map(images_of, automaton.steps)), automaton.rounds)
    n, states = automaton.n, automaton.states
    # One axis for each cell, so that broadcasting runs through all configurations.
    axes = np.indices((states,) * n, dtype=cell_type(automaton), sparse=True)
    images = np.zeros((states,) * n, np.int32)
    for outputs in cell_outputs(automaton, axes, deadline):
        images *= states
        images += outputs
    return images.ravel()


def _images_of_a_program(program: Program, deadline: Deadline) -> NDArray[np.int32]:
    images = np.empty(1 << program.bits * len(program.inputs), np.int32)
    at_once = max(1, _MOST_WORDS_AT_ONCE // (len(program.operations) + len(program.inputs)))
    for first in deadline.watched(range(0, len(images), at_once)):
        rows = np.arange(first, min(first + at_once, len(images)), dtype=np.uint64)
        images[first : first + at_once] = join(program(split(rows, len(program.inputs), program.bits)), program.bits)
    return images


def cell_type(automaton: Automaton) -> Any:
    """The smallest that holds the product of two states."""
    if automaton.states <= _MOST_FOR_A_BYTE:
        return np.int8
    return np.int64 if automaton.states <= _MOST_FOR_A_WORD else object


def cell_outputs(automaton: Automaton, rows: Sequence[NDArray[Any]], deadline: Deadline) -> Iterator[Any]:
    """The outputs of each cell in turn, where `rows[i]` has the states of cell i."""
    return circuit_values(automaton.whole_circuit(deadline), dict(enumerate(rows)), automaton.states, deadline)


def circuit_values(circuit: Circuit, rows: dict[int, NDArray[Any]], states: int, deadline: Deadline) -> Iterator[Any]:
    like = next(iter(rows.values()), np.zeros(1, np.int64))

    def walker(node: Node, value: Callable[[Node], Any]) -> Any:
        deadline.check()
        match node:
            case Cell():
                return rows[node.place]
            case Constant():
                return node.value % states
            case Sum() | Product():
                result = value(node.parts[0])
                for other in map(value, node.parts[1:]):
                    if states == 2:
                        result = result ^ other if isinstance(node, Sum) else result & other
                    else:
                        result = (result + other if isinstance(node, Sum) else result * other) % states
                return result
            case Power():
                result = base = value(node.base)
                for bit in deadline.watched(f"{node.exponent:b}"[1:]):
                    result = result * result % states
                    result = result * base % states if bit == "1" else result
                return result if node.exponent else 1
            case Lookup():
                entry = np.zeros((1,) * like.ndim, np.int32)
                for part in map(value, node.parts):
                    entry = entry * states + part
                table = np.frombuffer(node.table, np.uint8) if isinstance(node.table, bytes) else np.array(node.table)
                return table.astype(like.dtype)[entry]
            case _:
                assert_never(node)

    return circuit.values(walker)
