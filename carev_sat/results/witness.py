"""Evidence that an automaton is irreversible, and the checks that it passes before it is shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice
from typing import Any

from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.orphans import is_orphan
from carev_sat.model.checks.replay import Collision, image_of
from carev_sat.model.rows.cells import as_row, joined
from carev_sat.model.rows.configuration import (
    Configuration,
    from_cells,
    in_lines,
    in_states,
    runs_of,
    same_row,
    simplified,
)
from carev_sat.model.rows.tiling import Tiling
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

# The most cells that are stepped for the image of the whole map, once two rows have merged. It takes about a second.
_MOST_CELLS_STEPPED = 10**7
# A step costs as much as this many cells, however short its row is.
_CELLS_A_STEP = 200
_ROUNDS_WATCHED_FOR_A_CYCLE, _SHORT_ROW = 16, 24


@dataclass(frozen=True)
class Witness:
    """A collision, replayed by a plain step.

    Attributes:
        a: A row.
        b: Another row.
        image: The image of both. Where many rounds would take too long, the row in which the two merge.
        orphan: A row with no predecessor, if one was found.
        merged_after: In that case of many rounds, the steps up to the merging.

    Examples:
        >>> from carev_sat import verify
        >>> witness = verify(150, 6).witness
        >>> witness.a != witness.b, str(witness.image)
        (True, '000000')
    """

    a: Configuration
    b: Configuration
    image: Configuration
    orphan: Configuration | None
    merged_after: int | None = None

    def _rows(self) -> dict[str, Configuration | None]:
        """Under `image` is only that of the whole map."""
        return {"a": self.a, "b": self.b, "image": None if self.merged_after else self.image, "orphan": self.orphan}

    def to_json(self) -> dict[str, Any]:
        fields = {name: row and row.to_json() for name, row in self._rows().items()}
        return fields | (
            {"merged": self.image.to_json(), "merged_after": self.merged_after} if self.merged_after else {}
        )


def replayed(
    automaton: Automaton, collision: Collision, orphan: Configuration | None, deadline: Deadline | None = None
) -> Witness:
    """For a map of steps, an `orphan` must be one of its last step."""
    states, deadline = automaton.states, deadline or Deadline()
    a, b = collision
    # Only a stencil treats all cells alike. Code on words does not, so it must step the whole row.
    has_only_stencils = all(step.stencil for step in automaton.steps or (automaton,))
    if isinstance(a, Tiling) and isinstance(b, Tiling) and has_only_stencils:
        return _replayed_on_the_tile(automaton, a, b, deadline)
    if automaton.lattice.line and automaton.n > MAX_SPELLED_CELLS:
        raise UndecidedError(f"rows of several lines have a limit of {MAX_SPELLED_CELLS:,} cells; give --no-witness")
    a, b = (in_states(_without_tiles(row), states) for row in collision)
    if not a.size == b.size == automaton.n:
        raise FaultError(f"the collision {a}, {b} is not two rows of the right size")
    for given in (a, b, orphan):
        if given and _highest_state(given) >= states:
            raise FaultError(f"the row {given} is not one of {states} states")
    # A program is replayed as it was written, which also checks how it was cut.
    steps = (automaton,) if automaton.program else automaton.steps or (automaton,)
    if runs_of(b):
        in_order = islice(cycle(steps), len(steps) * automaton.rounds)
        merged = None if same_row(a, b) else _first_equal_image(in_order, a, b, deadline)
    else:
        merged = (image_of(steps[0], a, deadline), 1) if _recurrence_collides(steps[0], a, b, deadline) else None
    if merged is None:
        raise FaultError(f"the collision {a}, {b} does not replay")
    if orphan is not None and (orphan.size != a.size or not is_orphan(steps[-1], orphan)):
        raise FaultError(f"the supposed orphan {orphan} has a predecessor")
    row, taken = merged
    image = _image_of_the_rest(steps, automaton.rounds, row, taken, deadline)
    shown_orphan = orphan and simplified(in_states(orphan, states))
    a, b, row = (in_lines(each, automaton.lattice.line) for each in (a, b, simplified(image or row)))
    return Witness(a, b, row, shown_orphan, None if image else taken)


def _without_tiles(row: Configuration) -> Configuration:
    return from_cells(row.cells()) if isinstance(row, Tiling) else row


def _highest_state(row: Configuration) -> int:
    """A step would take a state past the last for another, so two such rows could seem to collide."""
    return max((max(block) for block, _ in runs_of(row) if block), default=0)


def _replayed_on_the_tile(automaton: Automaton, a: Tiling, b: Tiling, deadline: Deadline) -> Witness:
    lattice = automaton.lattice
    divides = not any(side % short for side, short in zip(lattice.shape, a.tile_shape, strict=True))
    if not (
        lattice.boundary.is_ring and divides and a.tile_shape == b.tile_shape and a.shape == b.shape == lattice.shape
    ):
        raise FaultError(f"the collision {a}, {b} does not tile the torus")
    small = Automaton(automaton.map, lattice._replace(shape=a.tile_shape))
    found = replayed(small, (from_cells(a.tile), from_cells(b.tile)), None, deadline)
    rows = (replace(a, tile=each.cells(), _line=lattice.line).written_out() for each in (found.a, found.b, found.image))
    return Witness(next(rows), next(rows), next(rows), None, found.merged_after)


def _first_equal_image(
    steps: Iterable[Automaton], a: Configuration, b: Configuration, deadline: Deadline
) -> tuple[Configuration, int] | None:
    """The row in which two rows merge, and the number of steps up to it."""
    for taken, step in enumerate(steps, 1):
        a, b = simplified(image_of(step, a, deadline)), simplified(image_of(step, b, deadline))
        if same_row(a, b):
            return a, taken
    return None


def _image_of_the_rest(
    steps: Sequence[Automaton], rounds: int, row: Configuration, taken: int, deadline: Deadline
) -> Configuration | None:
    """None if that takes too long. Many rounds are quick only where the row soon comes round again."""
    total, seen, cells_stepped = len(steps) * rounds, dict[Configuration, int](), 0
    while taken < total:
        cells = _CELLS_A_STEP + sum(len(block) for block, _ in runs_of(row))
        if taken % len(steps) == 0:
            if lap := taken - seen.setdefault(row, taken):
                total, seen = taken + (total - taken) % lap, {}
                continue
            is_too_long = cells_stepped + cells * (total - taken) > _MOST_CELLS_STEPPED
            # A short row is worth following further, as it has few others to pass before it recurs.
            is_worth_watching = len(seen) <= _ROUNDS_WATCHED_FOR_A_CYCLE or row.size <= _SHORT_ROW
            if is_too_long and not (is_worth_watching and cells_stepped < _MOST_CELLS_STEPPED):
                return None
        row = simplified(image_of(steps[taken % len(steps)], row, deadline))
        taken, cells_stepped = taken + 1, cells_stepped + cells
    return row


def _recurrence_collides(automaton: Automaton, a: Configuration, b: Configuration, deadline: Deadline) -> bool:
    """For a row of zeros and a recurrence, under one affine rule.

    Away from the ends, the difference of their images follows the same recurrence. So it is zero if it starts
    with enough zeros, and it is enough to step the two ends of the rows, joined.
    """
    from carev_sat.model.rows.recurrence import Recurrence

    is_zero = not any(any(block) for block, _ in runs_of(a))
    if not (isinstance(b, Recurrence) and is_zero and automaton.is_local and len(automaton.affine_rules) == 1):
        return False
    wiring = automaton.wiring
    if b.states != wiring.states or max(b.start) >= wiring.states:
        return False
    reach = wiring.width + abs(wiring.shift)
    end = 2 * reach + len(b.start)
    ends = joined([b.stretch(0, end, deadline), b.stretch(wiring.n - end, end, deadline)])
    ours, theirs = map(automaton.resized(2 * end).step, (as_row([0] * 2 * end, wiring.states), ends))
    return (
        any(b.start) and ours[: end - reach] == theirs[: end - reach] and ours[end + reach :] == theirs[end + reach :]
    )
