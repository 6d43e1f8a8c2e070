"""Evidence that an automaton is irreversible, and the checks that it passes before it is shown."""

from dataclasses import dataclass
from typing import Any

from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, in_states, runs_of, simplified
from carev_sat.model.orphans import is_orphan
from carev_sat.model.replay import Collision, image_of
from carev_sat.notation.digits import as_row, joined
from carev_sat.runtime.deadline import Deadline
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


def replayed(
    automaton: Automaton, collision: Collision, orphan: Configuration | None, deadline: Deadline | None = None
) -> Witness:
    states = automaton.states
    a, b = (in_states(row, states) for row in collision)
    if not a.size == b.size == automaton.n:
        raise FaultError(f"the collision {a}, {b} is not two rows of the right size")
    image = image_of(automaton, a)
    if not (_blocks_collide(automaton, a, b, image) if runs_of(b) else _recurrence_collides(automaton, a, b, deadline)):
        raise FaultError(f"the collision {a}, {b} does not replay")
    if orphan is not None and (orphan.size != a.size or not is_orphan(automaton, orphan)):
        raise FaultError(f"the supposed orphan {orphan} has a predecessor")
    return Witness(a, b, simplified(image), orphan and simplified(in_states(orphan, states)))


def _blocks_collide(automaton: Automaton, a: Configuration, b: Configuration, image: Configuration) -> bool:
    # With matching blocks, two rows are equal just when their blocks are.
    ours, theirs = ([(len(block), repeats) for block, repeats in runs_of(row)] for row in (a, b))
    return ours == theirs and a != b and image == image_of(automaton, b)


def _recurrence_collides(automaton: Automaton, a: Configuration, b: Configuration, deadline: Deadline | None) -> bool:
    """For a row of zeros and a recurrence, under one affine rule.

    Away from the ends, the difference of their images follows the same recurrence. So it is zero if it starts
    with enough zeros, and it is enough to step the two ends of the rows, joined.
    """
    from carev_sat.model.recurrence import Recurrence

    deadline = deadline or Deadline()
    is_zero = not any(any(block) for block, _ in runs_of(a))
    if not (isinstance(b, Recurrence) and is_zero and automaton.is_local and len(automaton.affine_rules) == 1):
        return False
    wiring = automaton.wiring
    reach = wiring.width + abs(wiring.shift)
    end = 2 * reach + len(b.start)
    ends = joined([b.stretch(0, end, deadline), b.stretch(wiring.n - end, end, deadline)])
    ours, theirs = map(automaton.resized(2 * end).step, (as_row([0] * 2 * end, wiring.states), ends))
    return (
        any(b.start) and ours[: end - reach] == theirs[: end - reach] and ours[end + reach :] == theirs[end + reach :]
    )
