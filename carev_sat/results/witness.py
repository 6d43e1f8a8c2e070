"""Evidence that an automaton is irreversible, and the checks that it passes before it is shown."""

from dataclasses import dataclass
from typing import Any

from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, runs_of, simplified
from carev_sat.model.orphans import is_orphan
from carev_sat.model.replay import Collision, image_of
from carev_sat.runtime.errors import FaultError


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
