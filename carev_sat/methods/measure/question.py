"""What the methods share: the automaton, the work allowed, and the form of a method."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from math import lcm
from typing import Any, NamedTuple

from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row
from carev_sat.results.measures import NOT_APPLICABLE, OUT_OF_REACH
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.messages import Text, for_the_command

MAX_COUNT_BITS = 2**21
MAX_ROWS_LISTED = 2**26
QUICK_SECONDS = 4
PATIENT_SECONDS = 4 * 3600
# For each key, the figure's value, or as a `str` the reason why it has none.
Figures = dict[str, Any]
NO_PERMUTATION = f"{NOT_APPLICABLE}: the map is irreversible"
CYCLE_KEYS = ("cycles", "basins", "longest_cycle", "longest_transient", "order", "maximal")
LOSS_KEYS = ("orphans", "image_size", "collisions", "most_preimages")


@dataclass
class Question:
    """An automaton to measure, with what several methods need of it and so compute only once."""

    automaton: Automaton
    deadline: Deadline
    # Whether the user named the figures, which allows long work.
    patient: bool
    progress: Callable[[int, int], None] | None = None
    # The row whose fate is asked for.
    start: Row | None = None

    @property
    def seconds_allowed(self) -> float:
        return PATIENT_SECONDS if self.patient else QUICK_SECONDS

    @cached_property
    def rows(self) -> int:
        """The number of all rows."""
        return power(self.automaton.states, self.automaton.n)

    @cached_property
    def images(self) -> Any:
        """An array with the number of each row's image."""
        from carev_sat.engines.arrays import all_images

        return all_images(self.automaton, self.deadline)

    def listing_seconds(self) -> float:
        """Returns the cost of `images`, or raises `UndecidedError` if they are too many."""
        automaton = self.automaton
        if automaton.n > MAX_ROWS_LISTED.bit_length() or self.rows > MAX_ROWS_LISTED:
            raise UndecidedError("there are too many rows to list")
        return costs.A_LISTED_WIRE * self.rows * automaton.listing_size

    def report(self, done: int, total: int) -> None:
        if self.progress:
            self.progress(done, total)


class Method(NamedTuple):
    """One way to find the figures named in `keys`.

    `cost` returns seconds, or None if the method is not for this kind of map. `find` gets the keys that are wanted,
    and may give more or fewer. Either may raise `UndecidedError`.
    """

    keys: tuple[str, ...]
    cost: Callable[[Question], float | None]
    find: Callable[[Question, Collection[str]], Figures]


def out_of_reach(obstacle: Text) -> str:
    """Returns the reason that a result stores in place of a figure."""
    return f"{OUT_OF_REACH}: {for_the_command(obstacle)}"


def power(base: int, exponent: int) -> int:
    """Returns the power, unless it is too long for a count."""
    if exponent * (base - 1).bit_length() > MAX_COUNT_BITS:
        raise too_long()
    return int(base**exponent)


def too_long() -> UndecidedError:
    return UndecidedError(f"the count passes the limit of {MAX_COUNT_BITS:,} bits")


def cycle_figures(question: Question, counts: dict[int, int], longest_transient: int) -> Figures:
    """Returns the figures that follow from the number of cycles of each length."""
    return {
        "cycles": tuple(sorted(counts.items())),
        "fixed_points": counts.get(1, 0),
        "longest_cycle": max(counts),
        "longest_transient": longest_transient,
        # Only a permutation has no transient.
        "order": NO_PERMUTATION if longest_transient else lcm(*counts),
        # One row may be left out, as zero is by a linear map.
        "maximal": max(counts) >= question.rows - 1,
    }
