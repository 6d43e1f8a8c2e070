"""Choosing the way to find the predecessors of a row."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from itertools import islice, product
from math import lcm, prod
from typing import Protocol, cast

from carev_sat.engines import brute
from carev_sat.engines.interface import Options
from carev_sat.engines.registry import ask_best
from carev_sat.engines.sat.formula import literals_and_name
from carev_sat.methods.preimages import by_tree, by_tree_in_blocks
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import image_of
from carev_sat.model.maps.composing import iterated
from carev_sat.model.maps.views import Choices
from carev_sat.model.rows.cells import Row, joined, repeated
from carev_sat.model.rows.configuration import (
    SPELLED_OUT_UP_TO,
    Configuration,
    from_cells,
    from_runs,
    runs_of,
    simplified,
)
from carev_sat.model.wiring import turned
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS, MAX_STATES, MAX_VERTICES

# Where nothing better applies, the tree takes up to so many de Bruijn vertices, or fewer if it must compute the table.
_MAX_SLOW_VERTICES = 2**14
_MAX_SLOW_COMPUTED_VERTICES = 2**12
_MAX_STATES_FOR_SAT = 2**8
_MAX_ROWS_MET = 10**5


class Predecessors(Protocol):
    """A way back through one automaton. It is prepared once, and then serves for any row."""

    def of(self, image: Row, most: int) -> Iterator[Row]:
        """The rows that map to `image`. It may stop after `most`."""

    def count(self, image: Row) -> int:
        """How many rows map to `image`."""


def predecessors_for(automaton: Automaton, deadline: Deadline) -> Predecessors:
    """The best way for this automaton. One that follows from its structure goes before any engine's."""
    if automaton.steps:
        return _StepByStep(automaton, deadline)
    if choices_before := automaton.closed_forms.choices_before:
        return _FromChoices(lambda image: choices_before(image, deadline))
    if automaton.program:
        from carev_sat.methods.preimages.by_words import by_structure

        if on_words := by_structure(automaton.program, automaton, deadline):
            return on_words
    return _by_an_engine(automaton, deadline)


def _by_an_engine(automaton: Automaton, deadline: Deadline, may_list: bool = True) -> Predecessors:
    """A SAT solver can count only by listing. So it is the last resort, and is left out unless `may_list`."""
    if automaton.has_tables(MAX_VERTICES):
        return by_tree.Predecessors(automaton, deadline)
    if automaton.affine_rules:
        from carev_sat.methods.preimages import by_algebra

        return by_algebra.Predecessors(automaton, deadline)
    try:
        brute.cost(automaton, Options())
        return brute.Predecessors(automaton, deadline)
    except InputError:
        pass  # There are too many rows to try them all.
    # The tree counts without listing, and is slow only on a ring.
    if automaton.has_tables(_MAX_SLOW_VERTICES) and (
        automaton.is_tabulated or automaton.has_tables(_MAX_SLOW_COMPUTED_VERTICES)
    ):
        return by_tree.Predecessors(automaton, deadline)
    if not may_list or automaton.is_tabulated or automaton.states > _MAX_STATES_FOR_SAT:
        raise UndecidedError("the rule has too many rows to list, too large a table to follow, and is not affine")
    from carev_sat.methods.preimages import by_sat

    # This refuses a formula that would be too large.
    literals_and_name(automaton, "circuit")
    return by_sat.Predecessors(automaton, deadline)


def single_predecessor(automaton: Automaton, deadline: Deadline) -> Callable[[Configuration], Configuration | None]:
    """A function that undoes a reversible map, for rows of any length. It gives None for a row with no predecessor."""
    on_lattice = cache(lambda n: predecessors_for(automaton.resized(n), deadline))
    is_a_local_ring = automaton.is_local and automaton.boundary.is_ring
    # A program is always undone on its words, and so needs its rows written out.
    is_long = automaton.n > SPELLED_OUT_UP_TO and not automaton.program

    def undo(image: Configuration) -> Configuration | None:
        image = simplified(image)
        (block, repeats), *other_runs = runs_of(image)
        lap = lcm(len(block), automaton.period)
        if is_a_local_ring and repeats > 1 and not other_runs and automaton.n % lap == 0:
            # The predecessor is unique, so it has the symmetry of its image.
            row = next(on_lattice(lap).of(repeated(block, lap // len(block)), 1), None)
            return None if row is None else from_runs([(row, automaton.n // lap)])
        if is_long:
            is_in_blocks = repeats > 1 or bool(other_runs)
            if automaton.has_tables(MAX_VERTICES) and automaton.states <= MAX_STATES and is_in_blocks:
                return by_tree_in_blocks.predecessor(automaton, image, deadline)
            if automaton.n > MAX_SPELLED_CELLS:
                return _by_the_closed_inverse(automaton, image, deadline)
        row = next(on_lattice(automaton.n).of(image.cells(), 1), None)
        return None if row is None else from_cells(row)

    return undo


def _by_the_closed_inverse(automaton: Automaton, image: Configuration, deadline: Deadline) -> Configuration:
    inverse = automaton.closed_forms.inverse()
    if inverse is None:
        raise UndecidedError("a step before it has no small table, and the rows are too long to write out")
    return image_of(Automaton(*inverse.on(automaton.lattice)), image, deadline)


class _FromChoices:
    """For a map that knows its own predecessors: any one choice for each stretch of cells."""

    def __init__(self, choices: Callable[[Row], Choices]) -> None:
        self._choices = choices

    def of(self, image: Row, most: int) -> Iterator[Row]:
        stretches, turn = self._choices(image)
        return (turned(joined(chosen), turn) for chosen in product(*stretches))

    def count(self, image: Row) -> int:
        # A few powers are far quicker than a factor for each stretch.
        sizes = Counter(map(len, self._choices(image).stretches))
        return prod(size**times for size, times in sizes.items())


class _Branches(Exception):
    """A row on the way back has several predecessors."""


class _StepByStep:
    """For a map of steps.

    As long as each row on the way back has one predecessor, the steps are simply undone in turn. Where rows branch, a
    method for the whole map takes over if there is one. Otherwise all branches are followed, depth first.
    """

    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        self._automaton = automaton
        self._deadline = deadline
        self._of_step: Callable[[Automaton], Predecessors] = cache(lambda step: predecessors_for(step, deadline))

    def of(self, image: Row, most: int) -> Iterator[Row]:
        unbranched = self._if_unbranched(image)
        if unbranched is not None:
            return iter(unbranched)
        if self._whole:
            return self._whole.of(image, most)
        return self._before(image, 0)

    def count(self, image: Row) -> int:
        unbranched = self._if_unbranched(image)
        if unbranched is not None:
            return len(unbranched)
        if self._whole:
            return self._whole.count(image)
        # The steps before the first irreversible one change no count.
        first = self._first_irreversible
        counter = self._of_step(self._automaton.steps[first])
        return sum(map(counter.count, self._before(image, first + 1)))

    def _if_unbranched(self, image: Row) -> list[Row] | None:
        """The predecessors, of which there is then one or none. None if some row on the way back has several."""
        try:
            row = iterated(self._round_back, cast(Row | None, image), self._automaton.rounds, self._deadline)
        except _Branches:
            return None
        if row is None:
            return []
        return [row]

    def _round_back(self, row: Row | None) -> Row | None:
        """The one predecessor under a round. None stands for the lack of one, and is passed on."""
        if row is None:
            return None
        for step in reversed(self._automaton.steps):
            found = list(islice(self._of_step(step).of(row, 2), 2))
            if not found:
                return None
            if len(found) > 1:
                raise _Branches
            row = found[0]
        return row

    @cached_property
    def _whole(self) -> Predecessors | None:
        try:
            return _by_an_engine(self._automaton, self._deadline, may_list=False)
        except (InputError, UndecidedError):
            return None

    @cached_property
    def _first_irreversible(self) -> int:
        """The place of the first step that is not known to be reversible."""
        for place, step in enumerate(self._automaton.steps):
            _, answer = ask_best(step, self._deadline)
            if not answer.reversible:
                return place
        return 0

    def _before(self, image: Row, first: int) -> Iterator[Row]:
        """The rows that the steps from the place `first` on take to `image`. Places count on through all rounds."""
        steps = self._automaton.steps
        total = len(steps) * self._automaton.rounds
        # The k-th of these lists the rows that are still to be tried after k steps back.
        branches = [iter([image])]
        rows_met = 0
        while branches:
            self._deadline.check()
            row = next(branches[-1], None)
            if row is None:
                branches.pop()
                continue
            rows_met += 1
            if rows_met > _MAX_ROWS_MET:
                raise UndecidedError(f"going back step by step meets over {_MAX_ROWS_MET:,} rows")
            next_to_undo = total - len(branches)
            if next_to_undo < first:
                yield row
            else:
                step = steps[next_to_undo % len(steps)]
                branches.append(self._of_step(step).of(row, _MAX_ROWS_MET + 1))
