"""Checking that a row has no predecessor, by code that shares nothing with the engines.

A predecessor spells a walk through the de Bruijn graph, whose vertices are the words of width - 1 cells.
A *reach* lists, for each way to begin, the set of vertices where the walks so far can end, as a bit mask.
"""

from functools import lru_cache, reduce
from itertools import product
from operator import or_

from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import shortened
from carev_sat.model.rows.cells import Row, Run, as_row
from carev_sat.model.rows.configuration import Configuration
from carev_sat.runtime.bits import members

Reach = tuple[int, ...]


def is_orphan(automaton: Automaton, row: Configuration) -> bool:
    short, runs = shortened(automaton, row)
    wiring, image = short.wiring, b"".join(bytes(block) for block, _ in runs)
    states, vertices = wiring.states, wiring.states ** (wiring.width - 1)
    if wiring.boundary.is_ring:
        reach = _walked(short, tuple(1 << vertex for vertex in range(vertices)), runs, range(wiring.n))
        return not any(ends >> start & 1 for start, ends in enumerate(reach))
    if wiring.n <= wiring.width:
        return all(
            bytes(short.step(as_row(cells, states))) != image for cells in product(range(states), repeat=wiring.n)
        )
    # The cells at each end read only the `width` cells there.
    head, tail = range(wiring.left + 1), range(wiring.n - 1 - wiring.right, wiring.n)
    starts = reduce(or_, (1 << word % vertices for word in _words_giving(short, image, head, 0)), 0)
    (ends,) = _walked(short, (starts,), runs, range(head.stop, tail.start))
    return not any(ends >> word // states & 1 for word in _words_giving(short, image, tail, wiring.n - wiring.width))


def _words_giving(automaton: Automaton, image: bytes, cells: range, first: int) -> list[int]:
    """The words on the `width` cells from `first` on that give these cells their states in `image`."""
    alone = automaton.resized(automaton.wiring.width).wiring
    found = []
    for word, row in enumerate(product(range(alone.states), repeat=alone.width)):
        entries = alone.entries_read(as_row(row, alone.states))
        if all(automaton.table_at(cell)[entries[cell - first]] == image[cell] for cell in cells):
            found.append(word)
    return found


def _walked(automaton: Automaton, reach: Reach, runs: list[Run], cells: range) -> Reach:
    """The reach after the outputs of `cells`. A repeated block never holds a cell at an end."""
    states = automaton.states
    vertices = states ** (automaton.wiring.width - 1)

    @lru_cache(maxsize=2**16)
    def step(ends: int, table: bytes, output: int) -> int:
        edges = (vertex * states + state for vertex in members(ends) for state in range(states))
        return reduce(or_, (1 << edge % vertices for edge in edges if table[edge] == output), 0)

    def read(reach: Reach, start: int, block: Row) -> Reach:
        for cell, output in enumerate(block, start):
            if cell in cells:
                table = automaton.table_at(cell)
                reach = tuple([ends and step(ends, table, output) for ends in reach])
        return reach

    start = 0
    for block, repeats in runs:
        if repeats == 1:
            reach = read(reach, start, block)
        else:
            reach = _repeated(reach, read(tuple(1 << vertex for vertex in range(vertices)), start, block), repeats)
        start += len(block)
    return reach


def _repeated(reach: Reach, block: Reach, repeats: int) -> Reach:
    @lru_cache(maxsize=64)
    def followed(first: Reach, second: Reach) -> Reach:
        joined = {ends: reduce(or_, map(second.__getitem__, members(ends)), 0) for ends in set(first)}
        return tuple(map(joined.__getitem__, first))

    while repeats:
        if repeats & 1:
            reach = followed(reach, block)
        block, repeats = followed(block, block), repeats >> 1
    return reach
