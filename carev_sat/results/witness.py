"""Evidence that an automaton is irreversible, and the checks that it passes before it is shown.

No engine is trusted here. Both rows of a collision go through the plain step, and an orphan through `model/checks/`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import cycle, islice
from typing import Any

from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.orphans import is_orphan
from carev_sat.model.checks.replay import Collision, image_of, treats_all_cells_alike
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
from carev_sat.runtime.messages import option

# The most cells that are stepped for the image of the whole map, once two rows have merged. It takes about a second.
_MOST_CELLS_STEPPED = 10**7
# A step costs as much as this many cells, however short its row is.
_CELLS_A_STEP = 200
# Where all the rounds would take too long, this many are still tried, in case the row recurs.
_ROUNDS_WATCHED_FOR_A_CYCLE = 16
# A row of up to this many cells is followed further, as it has few others to pass before it recurs.
_SHORT_ROW = 24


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
        """The rows by the names of their fields. `image` is None unless that of the whole map is known."""
        image = None if self.merged_after else self.image
        return {"a": self.a, "b": self.b, "image": image, "orphan": self.orphan}

    def to_json(self) -> dict[str, Any]:
        fields = {name: row.to_json() if row else None for name, row in self._rows().items()}
        if self.merged_after:
            fields["merged"] = self.image.to_json()
            fields["merged_after"] = self.merged_after
        return fields


def replayed(
    automaton: Automaton, collision: Collision, orphan: Configuration | None, deadline: Deadline | None = None
) -> Witness:
    """The witness of a collision, once it and the orphan have passed their checks. To fail one is a `FaultError`.

    For a map of steps, an `orphan` must be one of its last step.
    """
    deadline = deadline or Deadline()
    a, b = collision
    steps = automaton.steps or (automaton,)
    if isinstance(a, Tiling) and isinstance(b, Tiling) and treats_all_cells_alike(steps):
        return _replayed_on_the_tile(automaton, a, b, deadline)
    line = automaton.lattice.line
    if line and automaton.n > MAX_SPELLED_CELLS:
        raise UndecidedError(
            f"rows of several lines have a limit of {MAX_SPELLED_CELLS:,} cells", mend="give " + option("--no-witness")
        )
    a = in_states(_without_tiles(a), automaton.states)
    b = in_states(_without_tiles(b), automaton.states)
    _check_that_they_are_rows(automaton, a, b, orphan)
    if automaton.program:
        # A program is replayed as it was written, which also checks how it was cut into steps.
        steps = (automaton,)

    merging = _merging(steps, automaton.rounds, a, b, deadline)
    if merging is None:
        raise FaultError(f"the collision {a}, {b} does not replay")
    if orphan is not None:
        if orphan.size != a.size or not is_orphan(steps[-1], orphan):
            raise FaultError(f"the supposed orphan {orphan} has a predecessor")
        orphan = simplified(in_states(orphan, automaton.states))

    merged, steps_taken = merging
    image = _image_of_the_rest(steps, automaton.rounds, merged, steps_taken, deadline)
    a, b = in_lines(a, line), in_lines(b, line)
    if image is None:
        return Witness(a, b, in_lines(simplified(merged), line), orphan, merged_after=steps_taken)
    return Witness(a, b, in_lines(simplified(image), line), orphan)


def _without_tiles(row: Configuration) -> Configuration:
    if isinstance(row, Tiling):
        return from_cells(row.cells())
    return row


def _check_that_they_are_rows(
    automaton: Automaton, a: Configuration, b: Configuration, orphan: Configuration | None
) -> None:
    if not a.size == b.size == automaton.n:
        raise FaultError(f"the collision {a}, {b} is not two rows of the right size")
    # A step would take a state past the last for another, so two such rows could seem to collide.
    for row in (a, b, orphan):
        if row is not None and _highest_state(row) >= automaton.states:
            raise FaultError(f"the row {row} is not one of {automaton.states} states")


def _highest_state(row: Configuration) -> int:
    return max((max(block) for block, _ in runs_of(row) if block), default=0)


def _replayed_on_the_tile(automaton: Automaton, a: Tiling, b: Tiling, deadline: Deadline) -> Witness:
    """Two rows that repeat tiles of one shape collide on the torus if the tiles collide, as a small torus."""
    lattice = automaton.lattice
    tile_fits = all(side % tile_side == 0 for side, tile_side in zip(lattice.shape, a.tile_shape, strict=True))
    shapes_agree = a.tile_shape == b.tile_shape and a.shape == b.shape == lattice.shape
    if not (lattice.boundary.is_ring and tile_fits and shapes_agree):
        raise FaultError(f"the collision {a}, {b} does not tile the torus")
    on_the_tile = Automaton(automaton.map, lattice._replace(shape=a.tile_shape))
    tiles = replayed(on_the_tile, (from_cells(a.tile), from_cells(b.tile)), None, deadline)

    def repeated(tile: Configuration) -> Configuration:
        return replace(a, tile=tile.cells(), _line=lattice.line).written_out()

    return Witness(repeated(tiles.a), repeated(tiles.b), repeated(tiles.image), None, tiles.merged_after)


def _merging(
    steps: Sequence[Automaton], rounds: int, a: Configuration, b: Configuration, deadline: Deadline
) -> tuple[Configuration, int] | None:
    """The row in which two different rows merge, and the number of steps up to it. None if they are no collision."""
    is_a_recurrence = not runs_of(b)
    if is_a_recurrence:
        if _recurrence_collides(steps[0], a, b, deadline):
            return image_of(steps[0], a, deadline), 1
        return None
    if same_row(a, b):
        return None
    for taken, step in enumerate(islice(cycle(steps), len(steps) * rounds), 1):
        a = simplified(image_of(step, a, deadline))
        b = simplified(image_of(step, b, deadline))
        if same_row(a, b):
            return a, taken
    return None


def _image_of_the_rest(
    steps: Sequence[Automaton], rounds: int, row: Configuration, taken: int, deadline: Deadline
) -> Configuration | None:
    """The image of the whole map, given the row after `taken` steps. None if that takes too long.

    Many rounds are quick only where the row soon comes round again, so that whole laps can be left out.
    """
    total = len(steps) * rounds
    # The row at the start of each round, with the steps that were taken by then.
    seen_after: dict[Configuration, int] = {}
    cells_stepped = 0
    while taken < total:
        cells_a_step = _CELLS_A_STEP + sum(len(block) for block, _ in runs_of(row))
        if taken % len(steps) == 0:
            if row in seen_after:
                lap = taken - seen_after[row]
                total = taken + (total - taken) % lap
                seen_after = {}
                continue
            seen_after[row] = taken
            can_finish = cells_stepped + cells_a_step * (total - taken) <= _MOST_CELLS_STEPPED
            may_recur_soon = len(seen_after) <= _ROUNDS_WATCHED_FOR_A_CYCLE or row.size <= _SHORT_ROW
            is_worth_watching = may_recur_soon and cells_stepped < _MOST_CELLS_STEPPED
            if not (can_finish or is_worth_watching):
                return None
        row = simplified(image_of(steps[taken % len(steps)], row, deadline))
        taken += 1
        cells_stepped += cells_a_step
    return row


def _recurrence_collides(automaton: Automaton, a: Configuration, b: Configuration, deadline: Deadline) -> bool:
    """Whether `a` is all zeros, `b` is another row that follows a recurrence, and one affine rule gives both one image.

    Away from the ends, the difference of their images follows the same recurrence. So it is zero if it starts
    with enough zeros, and it is enough to step the two ends of the rows, joined.
    """
    from carev_sat.model.rows.recurrence import Recurrence

    is_zero = not any(any(block) for block, _ in runs_of(a))
    if not (isinstance(b, Recurrence) and is_zero and automaton.is_local and len(automaton.affine_rules) == 1):
        return False
    wiring = automaton.wiring
    if b.states != wiring.states or max(b.start) >= wiring.states or not any(b.start):
        return False
    reach = wiring.width + abs(wiring.shift)
    cells_an_end = 2 * reach + len(b.start)
    left_end = b.stretch(0, cells_an_end, deadline)
    right_end = b.stretch(wiring.n - cells_an_end, cells_an_end, deadline)
    short = automaton.resized(2 * cells_an_end)
    image_of_a = short.step(as_row([0] * short.n, wiring.states))
    image_of_b = short.step(joined([left_end, right_end]))
    # The cells that can see the seam between the two ends are not those of the real row.
    before_the_seam = slice(None, cells_an_end - reach)
    after_the_seam = slice(cells_an_end + reach, None)
    return all(image_of_a[cells] == image_of_b[cells] for cells in (before_the_seam, after_the_seam))
