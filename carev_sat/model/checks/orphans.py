"""Checking that a row has no predecessor, by code that shares nothing with the engines.

A predecessor spells a walk through the de Bruijn graph. Its vertices are the words of width - 1 cells, and its edges
are the table's entries, from their first width - 1 cells to their last. The walk's edges must give the row's states.
A *reach* lists, for each way to begin, the set of vertices where such walks can have got to, as a bit mask.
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

_REMEMBERED_STEPS = 2**16
_REMEMBERED_PRODUCTS = 64


def is_orphan(automaton: Automaton, row: Configuration) -> bool:
    """Whether no row maps to this one. The automaton must have tables."""
    short, runs = shortened(automaton, row)
    if short.boundary.is_ring:
        return not _has_a_closed_walk(short, runs)
    image = b"".join(bytes(block) for block, _ in runs)
    if short.n <= short.wiring.width:
        rows = (as_row(cells, short.states) for cells in product(range(short.states), repeat=short.n))
        return all(bytes(short.step(each)) != image for each in rows)
    return not _has_a_walk_between_the_ends(short, runs, image)


def _has_a_closed_walk(automaton: Automaton, runs: list[Run]) -> bool:
    reach = _walked(automaton, _from_each_vertex(automaton), runs, range(automaton.n))
    return any(_has(ends, start) for start, ends in enumerate(reach))


def _has_a_walk_between_the_ends(automaton: Automaton, runs: list[Run], image: bytes) -> bool:
    """The cells at each end read only the `width` cells there. The walk joins a word for each end that suits them."""
    wiring = automaton.wiring
    head = range(wiring.left + 1)
    tail = range(wiring.n - 1 - wiring.right, wiring.n)
    vertices = _vertex_count(automaton)
    starts = 0
    for word in _words_giving(automaton, image, head, 0):
        starts |= 1 << (word % vertices)
    (ends,) = _walked(automaton, (starts,), runs, range(head.stop, tail.start))
    last_words = _words_giving(automaton, image, tail, wiring.n - wiring.width)
    return any(_has(ends, word // wiring.states) for word in last_words)


def _words_giving(automaton: Automaton, image: bytes, cells: range, first: int) -> list[int]:
    """The words on the `width` cells from `first` on that give these cells their states in `image`."""
    # Taken as a lattice of their own, those cells have the same boundary at the end that matters.
    alone = automaton.resized(automaton.wiring.width).wiring
    found = []
    for word, row in enumerate(product(range(alone.states), repeat=alone.width)):
        entries = alone.entries_read(as_row(row, alone.states))
        if all(automaton.table_at(cell)[entries[cell - first]] == image[cell] for cell in cells):
            found.append(word)
    return found


def _walked(automaton: Automaton, reach: Reach, runs: list[Run], cells: range) -> Reach:
    """The reach after the outputs of `cells`, which are numbered as in the shortened row.

    The cells that are left out lie at the ends, and so never in a repeated block.
    """
    states = automaton.states
    vertices = _vertex_count(automaton)

    @lru_cache(maxsize=_REMEMBERED_STEPS)
    def step(ends: int, table: bytes, output: int) -> int:
        following = 0
        for vertex in members(ends):
            for edge in range(vertex * states, (vertex + 1) * states):
                if table[edge] == output:
                    following |= 1 << (edge % vertices)
        return following

    def read(reach: Reach, start: int, block: Row) -> Reach:
        for cell, output in enumerate(block, start):
            if cell in cells:
                table = automaton.table_at(cell)
                # Most sets soon become empty, and those need no look-up.
                reach = tuple([step(ends, table, output) if ends else 0 for ends in reach])
        return reach

    start = 0
    for block, repeats in runs:
        if repeats == 1:
            reach = read(reach, start, block)
        else:
            through_one_copy = read(_from_each_vertex(automaton), start, block)
            reach = _repeated(reach, through_one_copy, repeats)
        start += len(block)
    return reach


def _repeated(reach: Reach, block: Reach, repeats: int) -> Reach:
    """The reach after many copies of a block, found by squaring. `block` says where one copy leads from each vertex."""

    @lru_cache(maxsize=_REMEMBERED_PRODUCTS)
    def followed(first: Reach, second: Reach) -> Reach:
        onward = {ends: reduce(or_, map(second.__getitem__, members(ends)), 0) for ends in set(first)}
        return tuple(map(onward.__getitem__, first))

    while repeats:
        if repeats & 1:
            reach = followed(reach, block)
        block = followed(block, block)
        repeats >>= 1
    return reach


def _vertex_count(automaton: Automaton) -> int:
    return int(automaton.states ** (automaton.wiring.width - 1))


def _from_each_vertex(automaton: Automaton) -> Reach:
    """The reach before any output is read, with each vertex as a way to begin."""
    return tuple(1 << vertex for vertex in range(_vertex_count(automaton)))


def _has(vertices: int, vertex: int) -> bool:
    return (vertices >> vertex) & 1 == 1
