"""Stepping many rows at once with numpy."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carev_sat.circuits.nodes import Node
from carev_sat.model.automaton import Automaton
from carev_sat.runtime.deadline import Deadline


def all_images(automaton: Automaton, deadline: Deadline) -> NDArray[np.int32]:
    """The image of each row. A row's number has its leftmost cell as the top digit."""
    n, states = automaton.wiring.n, automaton.wiring.states
    # One axis for each cell, so that broadcasting runs through all configurations.
    axes = np.indices((states,) * n, dtype=cell_type(automaton), sparse=True)
    images = np.zeros((states,) * n, np.int32)
    for cell in range(n):
        images *= states
        images += cell_outputs(automaton, cell, axes, deadline)
    return images.ravel()


def cell_type(automaton: Automaton) -> Any:
    """The smallest that holds a table's index, or the product of two states."""
    states = automaton.wiring.states
    if automaton.expression is None:
        return np.int32
    return np.int8 if states <= 11 else np.int64 if states < 2**31 else object


def cell_outputs(automaton: Automaton, cell: int, rows: Sequence[NDArray[Any]], deadline: Deadline) -> Any:
    """`rows[i]` has the states of cell i."""
    deadline.check()
    wiring = automaton.wiring
    if automaton.expression is not None:
        return _value(automaton.node_at(cell), rows, wiring.states, deadline)
    entry = np.zeros((1,) * rows[0].ndim, np.int32)
    for position in range(cell - wiring.rule_left, cell - wiring.rule_left + wiring.width):
        source = wiring.boundary.source(position, wiring.n)
        entry = entry * wiring.states + (wiring.boundary.constant(position) if source is None else rows[source])
    return np.frombuffer(automaton.table_at(cell), np.uint8)[entry]


def _value(node: Node, rows: Sequence[NDArray[Any]], states: int, deadline: Deadline) -> Any:
    kind, number, parts = node
    if kind in ("cell", "const"):
        return rows[number] if kind == "cell" else number % states
    result = first = _value(parts[0], rows, states, deadline)
    if kind == "power":
        for bit in f"{number:b}"[1:]:
            deadline.check()
            result = result * result % states
            result = result * first % states if bit == "1" else result
        return result if number else 1
    for part in parts[1:]:
        deadline.check()
        other = _value(part, rows, states, deadline)
        if states == 2:
            result = result ^ other if kind == "sum" else result & other
        else:
            result = (result + other if kind == "sum" else result * other) % states
    return result
