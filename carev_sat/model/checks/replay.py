"""One step of the plain simulator on a row in blocks, whatever its length.

Deep inside a long run of one block, every copy sees the same cells and so has the same image. It is therefore enough to
step a short row in which one copy stands for all of those.
"""

from collections.abc import Iterable
from math import lcm

from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, Run, joined, repeated
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.runtime.deadline import Deadline

Collision = tuple[Configuration, Configuration]

# A shortened run has a first unit, one that stands for all in the middle, and a last.
_UNITS_KEPT = 3


def image_of(automaton: Automaton, row: Configuration, deadline: Deadline | None = None) -> Configuration:
    """The image of a row under a single map. One that is made of steps is replayed step by step."""
    short, runs = shortened(automaton, row)
    image = short.step(_one_copy_of_each(runs), deadline or Deadline())
    pieces = []
    start = 0
    for block, repeats in runs:
        pieces.append((image[start : start + len(block)], repeats))
        start += len(block)
    return from_runs(pieces)


def entry_pairs(automaton: Automaton, collision: Collision) -> set[tuple[int, int]]:
    """The entries that the two rows read side by side. Any table that agrees on each pair has the collision.

    The two rows must be cut into runs at the same places.
    """
    a, b = collision
    return set(zip(_entries_read(automaton, a), _entries_read(automaton, b), strict=True))


def treats_all_cells_alike(steps: Iterable[Automaton]) -> bool:
    """Whether these steps commute with every shift of a torus, so that a tile can stand for a row that repeats it.

    That is known only of stencils. Code on words, for one, can tell its bits apart.
    """
    return all(step.stencil for step in steps)


def shortened(automaton: Automaton, row: Configuration) -> tuple[Automaton, list[Run]]:
    """The automaton on a shorter lattice, and the row cut into runs such that one copy of each fills that lattice.

    Each long run is cut into three *units*, and the middle one stands for all its copies. A unit spans a neighbourhood
    and whole laps of the list of rules, so every copy between the first and the last sees the same cells under the same
    rules. For example, at width 3 the run (01)^100 becomes 0101 (0101)^48 0101, for a lattice of 12 cells.
    """
    reach = automaton.map.reach_of_a_cell(automaton.lattice)
    if reach is None:
        return automaton, [(row.cells(), 1)]
    runs: list[Run] = []
    for block, repeats in runs_of(row):
        lap = lcm(len(block), automaton.period)
        laps_in_a_unit = (reach + lap - 1) // lap
        blocks_in_a_unit = lap * laps_in_a_unit // len(block)
        units, blocks_left_over = divmod(repeats, blocks_in_a_unit)
        if units <= _UNITS_KEPT:
            runs.append((repeated(block, repeats), 1))
        else:
            unit = repeated(block, blocks_in_a_unit)
            last_unit = repeated(block, blocks_in_a_unit + blocks_left_over)
            runs += [(unit, 1), (unit, units - 2), (last_unit, 1)]
    return automaton.resized(sum(len(block) for block, _ in runs)), runs


def _entries_read(automaton: Automaton, row: Configuration) -> list[int]:
    short, runs = shortened(automaton, row)
    return short.wiring.entries_read(_one_copy_of_each(runs))


def _one_copy_of_each(runs: list[Run]) -> Row:
    return joined([block for block, _ in runs])
