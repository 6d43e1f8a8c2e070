"""Evidence that an automaton is irreversible, and the checks that it passes before it is shown."""

from dataclasses import dataclass
from math import lcm
from typing import Any

from carev_sat.engines.tree.stages import Stages
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, Run, from_runs, runs_of, simplified
from carev_sat.runtime.errors import FaultError

Collision = tuple[Configuration, Configuration]


@dataclass(frozen=True)
class Witness:
    """Two different rows `a` and `b` with one `image`, and a row with no predecessor if one was found."""

    a: Configuration
    b: Configuration
    image: Configuration
    orphan: Configuration | None

    def to_json(self) -> dict[str, Any]:
        return {name: row and row.to_json() for name, row in vars(self).items()}


def replayed(automaton: Automaton, collision: Collision, orphan: Configuration | None) -> Witness:
    a, b = collision
    # With matching blocks, two rows are equal just when their blocks are.
    layouts = [[(len(block), repeats) for block, repeats in runs_of(row)] for row in collision]
    if layouts[0] != layouts[1] or a.size != automaton.lattice.n or a == b:
        raise FaultError(f"the collision {a}, {b} is not two different rows of the right size")
    image = image_of(automaton, a)
    if image != image_of(automaton, b):
        raise FaultError(f"the collision {a}, {b} does not replay")
    if orphan is not None and (orphan.size != a.size or not is_orphan(automaton, orphan)):
        raise FaultError(f"the supposed orphan {orphan} has a predecessor")
    return Witness(a, b, simplified(image), orphan and simplified(orphan))


def image_of(automaton: Automaton, row: Configuration) -> Configuration:
    short, runs = _shortened(automaton, row)
    image = short.step(_joined(runs))
    pieces, start = [], 0
    for block, repeats in runs:
        pieces.append((image[start : start + len(block)], repeats))
        start += len(block)
    return from_runs(pieces)


def entry_pairs(automaton: Automaton, collision: Collision) -> set[tuple[int, int]]:
    """The entries that the two rows read side by side. Any table that agrees on each pair has the collision."""
    shortened = (_shortened(automaton, row) for row in collision)
    a, b = (short.lattice.entries_read(_joined(runs)) for short, runs in shortened)
    return set(zip(a, b, strict=True))


def is_orphan(automaton: Automaton, row: Configuration) -> bool:
    short, runs = _shortened(automaton, row)
    stages = Stages(short)
    node, start = stages.root, 0
    for block, repeats in runs:
        if repeats == 1:
            node = stages.read(node, start, block)
        else:
            node = stages.multiply(node, stages.power(stages.read(stages.identity, start, block), repeats))
        start += len(block)
    return not stages.closes(node)


def _joined(runs: list[Run]) -> bytes:
    return b"".join(block for block, _ in runs)


def _shortened(automaton: Automaton, row: Configuration) -> tuple[Automaton, list[Run]]:
    """The row with each long run cut into three units, the middle one standing for all its copies.

    A unit spans a neighbourhood and whole laps of the list of rules, so every copy between the first
    and the last sees the same cells under the same rules. The automaton has one copy of each block.
    """
    runs: list[Run] = []
    reach = automaton.lattice.width + abs(automaton.lattice.shift)
    for block, repeats in runs_of(row):
        length = lcm(len(block), len(automaton.tables))
        copies = length * -(-reach // length) // len(block)
        units, rest = divmod(repeats, copies)
        if units <= 3:
            runs.append((block * repeats, 1))
        else:
            runs += [(block * copies, 1), (block * copies, units - 2), (block * (copies + rest), 1)]
    return automaton.resized(sum(len(block) for block, _ in runs)), runs
