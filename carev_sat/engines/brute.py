"""Brute force: the image of every configuration."""

from typing import SupportsInt

from carev_sat.engines.interface import Answer, Options
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, from_cells
from carev_sat.notation.digits import word_of
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError

MAX_CONFIGURATIONS = 2**24
QUICK_CONFIGURATIONS = 2**18


def cost(automaton: Automaton, options: Options) -> float:
    n, states = automaton.lattice.n, automaton.lattice.states
    limit = QUICK_CONFIGURATIONS if options.quick else MAX_CONFIGURATIONS
    if n > limit.bit_length() or states**n > limit:
        raise InputError(f"brute force takes at most {limit:,} configurations; the tree takes any size")
    return 0.1 + 1e-8 * n * int(states**n)


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    import numpy as np

    lattice = automaton.lattice
    n, states = lattice.n, lattice.states
    # One axis for each cell, so that broadcasting runs through all configurations.
    axes = np.indices((states,) * n, dtype=np.int32, sparse=True)
    images = np.zeros((states,) * n, np.int32)
    for cell in range(n):
        deadline.check()
        entry = np.zeros((1,) * n, np.int32)
        for position in range(cell - lattice.left, cell + lattice.right + 1):
            source = lattice.boundary.source(position, n)
            entry = entry * states + (lattice.boundary.constant(position) if source is None else axes[source])
        images *= states
        images += np.frombuffer(automaton.table_at(cell), np.uint8)[entry]
    images = images.ravel()
    rows = np.arange(len(images), dtype=np.int32)
    predecessor = np.full(len(images), -1, np.int32)
    predecessor[images] = rows
    if predecessor.min() >= 0:
        return Answer(True)

    def row(index: SupportsInt) -> Configuration:
        return from_cells(word_of(int(index), states, n))

    displaced = np.argmax(predecessor[images] != rows)
    return Answer(False, (row(displaced), row(predecessor[images[displaced]])), row(np.argmin(predecessor)))
