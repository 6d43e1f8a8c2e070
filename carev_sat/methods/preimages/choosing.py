"""Choosing the way to find the predecessors of a row."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from itertools import islice, product
from math import lcm, prod
from typing import Protocol, cast

from carev_sat.engines import brute
from carev_sat.engines.interface import Options
from carev_sat.engines.registry import ask_best
from carev_sat.engines.sat.formula import literals_and_name
from carev_sat.methods.preimages import by_tree as tree
from carev_sat.methods.preimages import by_tree_in_blocks as long_predecessor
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

_MAX_SLOW_VERTICES = 2**14
_MAX_ROWS_MET = 10**5


class Predecessors(Protocol):
    def of(self, image: Row, most: int) -> Iterator[Row]:
        """The rows that map to `image`. It may stop after `most`."""

    def count(self, image: Row) -> int: ...


def predecessors_for(automaton: Automaton, deadline: Deadline) -> Predecessors:
    if automaton.steps:
        return _StepByStep(automaton, deadline)
    if choices_before := automaton.closed_forms.choices_before:
        return _FromChoices(lambda image: choices_before(image, deadline))
    if automaton.program:
        from carev_sat.methods.preimages.by_words import by_structure

        return by_structure(automaton, deadline) or _by_an_engine(automaton, deadline)
    return _by_an_engine(automaton, deadline)


def single_predecessor(automaton: Automaton, deadline: Deadline) -> Callable[[Configuration], Configuration | None]:
    """The way back through a reversible map, for rows of any length."""
    on_lattice = cache(lambda n: predecessors_for(automaton.resized(n), deadline))

    def undo(image: Configuration) -> Configuration | None:
        (block, repeats), *others = runs_of(image := simplified(image))
        lap = lcm(len(block), automaton.period)
        if repeats > 1 and not others and automaton.is_local and automaton.boundary.is_ring and automaton.n % lap == 0:
            # The predecessor is unique, so it has the symmetry of its image.
            row = next(on_lattice(lap).of(repeated(block, lap // len(block)), 1), None)
            return None if row is None else from_runs([(row, automaton.n // lap)])
        if automaton.n > SPELLED_OUT_UP_TO and not automaton.program:
            if automaton.has_tables(MAX_VERTICES) and automaton.states <= MAX_STATES and (others or repeats > 1):
                return long_predecessor.predecessor(automaton, image, deadline)
            if automaton.n > MAX_SPELLED_CELLS:
                if (inverse := automaton.closed_forms.inverse()) is None:
                    raise UndecidedError("a step before it has no small table, and the rows are too long to write out")
                return image_of(Automaton(*inverse.on(automaton.lattice)), image, deadline)
        row = next(on_lattice(automaton.n).of(image.cells(), 1), None)
        return None if row is None else from_cells(row)

    return undo


class _FromChoices:
    """For a map that knows its own predecessors, stretch by stretch."""

    def __init__(self, choices: Callable[[Row], Choices]) -> None:
        self._choices = choices

    def of(self, image: Row, most: int) -> Iterator[Row]:
        stretches, turn = self._choices(image)
        return (turned(joined(mix), turn) for mix in product(*stretches))

    def count(self, image: Row) -> int:
        sizes = Counter(map(len, self._choices(image).stretches))
        return prod(size**times for size, times in sizes.items())


class _StepByStep:
    """Back through the steps, depth first. Where rows branch, a method for the whole map takes over if there is one."""

    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        self._automaton, self._deadline = automaton, deadline
        self._of_step: Callable[[Automaton], Predecessors] = cache(lambda step: predecessors_for(step, deadline))

    def of(self, image: Row, most: int) -> Iterator[Row]:
        with suppress(_Branches):
            row = self._only_one(image)
            return iter([] if row is None else [row])
        return self._whole.of(image, most) if self._whole else self._before(image, 0)

    def count(self, image: Row) -> int:
        with suppress(_Branches):
            return int(self._only_one(image) is not None)
        if self._whole:
            return self._whole.count(image)
        # The steps before the first irreversible one change no count.
        first = self._first_irreversible
        counter = self._of_step(self._automaton.steps[first])
        return sum(map(counter.count, self._before(image, first + 1)))

    def _only_one(self, image: Row) -> Row | None:
        def round_back(row: Row | None) -> Row | None:
            for step in reversed(self._automaton.steps):
                found = [] if row is None else list(islice(self._of_step(step).of(row, 2), 2))
                if len(found) > 1:
                    raise _Branches
                row = found[0] if found else None
            return row

        return iterated(round_back, cast(Row | None, image), self._automaton.rounds, self._deadline)

    @cached_property
    def _whole(self) -> Predecessors | None:
        with suppress(InputError, UndecidedError):
            return _by_an_engine(self._automaton, self._deadline, may_list=False)
        return None

    @cached_property
    def _first_irreversible(self) -> int:
        answers = (ask_best(step, self._deadline)[1].reversible for step in self._automaton.steps)
        return next((place for place, reversible in enumerate(answers) if not reversible), 0)

    def _before(self, image: Row, first: int) -> Iterator[Row]:
        """The rows that the steps from the place `first` on take to `image`."""
        steps, total = self._automaton.steps, len(self._automaton.steps) * self._automaton.rounds
        branches, met = [iter([image])], 0
        while branches:
            self._deadline.check()
            place, row = total - len(branches), next(branches[-1], None)
            if row is None:
                branches.pop()
            elif (met := met + 1) > _MAX_ROWS_MET:
                raise UndecidedError(f"going back step by step meets over {_MAX_ROWS_MET:,} rows")
            elif place < first:
                yield row
            else:
                branches.append(self._of_step(steps[place % len(steps)]).of(row, _MAX_ROWS_MET + 1))


class _Branches(Exception):
    """A row on the way back has several predecessors."""


def _by_an_engine(automaton: Automaton, deadline: Deadline, may_list: bool = True) -> Predecessors:
    """A SAT solver can only list, so it is the last resort."""
    if automaton.has_tables(MAX_VERTICES):
        return tree.Predecessors(automaton, deadline)
    if automaton.affine_rules:
        from carev_sat.methods.preimages import by_algebra as algebra

        return algebra.Predecessors(automaton, deadline)
    with suppress(InputError):
        brute.cost(automaton, Options())
        return brute.Predecessors(automaton, deadline)
    # The tree counts without listing, and is slow only on a ring.
    if automaton.has_tables(_MAX_SLOW_VERTICES) and (automaton.is_tabulated or automaton.has_tables(2**12)):
        return tree.Predecessors(automaton, deadline)
    if not may_list or automaton.is_tabulated or automaton.states > 2**8:
        raise UndecidedError("the rule has too many rows to list, too large a table to follow, and is not affine")
    from carev_sat.methods.preimages import by_sat as sat

    literals_and_name(automaton, "circuit")
    return sat.Predecessors(automaton, deadline)
