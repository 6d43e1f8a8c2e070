"""One step of the plain simulator on a row in block form, whatever its length."""

from math import lcm

from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, Run, joined, repeated
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.runtime.deadline import Deadline

Collision = tuple[Configuration, Configuration]


def image_of(automaton: Automaton, row: Configuration, deadline: Deadline | None = None) -> Configuration:
    """For a single map. One that is made of steps is replayed step by step."""
    short, runs = shortened(automaton, row)
    image = short.step(_joined(runs), deadline or Deadline())
    pieces, start = [], 0
    for block, repeats in runs:
        pieces.append((image[start : start + len(block)], repeats))
        start += len(block)
    return from_runs(pieces)


def entry_pairs(automaton: Automaton, collision: Collision) -> set[tuple[int, int]]:
    """The entries that the two rows read side by side. Any table that agrees on each pair has the collision."""
    cut = (shortened(automaton, row) for row in collision)
    a, b = (short.wiring.entries_read(_joined(runs)) for short, runs in cut)
    return set(zip(a, b, strict=True))


def _joined(runs: list[Run]) -> Row:
    return joined([block for block, _ in runs])


def shortened(automaton: Automaton, row: Configuration) -> tuple[Automaton, list[Run]]:
    """The row with each long run cut into three units, the middle one standing for all its copies.

    A unit spans a neighbourhood and whole laps of the list of rules, so every copy between the first
    and the last sees the same cells under the same rules. The automaton has one copy of each block.
    """
    if (reach := automaton.map.reach_of_a_cell(automaton.lattice)) is None:
        return automaton, [(row.cells(), 1)]
    runs: list[Run] = []
    for block, repeats in runs_of(row):
        lap = lcm(len(block), automaton.period)
        laps_in_a_unit = -(-reach // lap)
        copies = lap * laps_in_a_unit // len(block)
        units, rest = divmod(repeats, copies)
        if units <= 3:
            runs.append((repeated(block, repeats), 1))
        else:
            unit = repeated(block, copies)
            runs += [(unit, 1), (unit, units - 2), (repeated(block, copies + rest), 1)]
    return automaton.resized(sum(len(block) for block, _ in runs)), runs
