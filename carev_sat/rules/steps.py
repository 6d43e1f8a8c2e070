"""`Steps`: one map after another."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any

from carev_sat.model.maps.base import Map
from carev_sat.model.maps.steps import StepsMap
from carev_sat.model.maps.updates import as_steps, check_count_of_steps
from carev_sat.notation.notes import warn
from carev_sat.notation.reading import in_turn
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule, HeldMap
from carev_sat.rules.single import held_alone, parsed
from carev_sat.runtime.errors import InputError


class Steps(HeldMap):
    """One map after another, the first of `steps` first, all repeated for `rounds`.

    Args:
        steps: A sequence of rules in any form, or text such as `"150 then 210"`.
        rounds: How often the whole sequence is applied.
        update: With `"staggered"`, each step updates its even cells and then its odd ones.
        form: How the steps that are text are written.
        states: The states of a cell, for steps whose text does not tell.
        width: The width of each step's neighbourhood, likewise.
        left: How far each step's neighbourhood reaches to the left, likewise.

    Raises:
        InputError: A step cannot be read, the steps differ in their states, or there are too many.

    Examples:
        >>> from carev_sat import Steps, run, spectrum
        >>> spectrum(Steps([210, 150])).sentence
        'iff none of 2, 3 divides n'
        >>> run(Steps("45 then 150"), "1011000").rows[1]
        '0101110'
    """

    _map: StepsMap
    # The steps that were given as objects stay those objects, as they may be of a subclass.
    _callers_own: Mapping[Map, AnyRule] = MappingProxyType({})

    def __init__(
        self,
        steps: str | Iterable[Any],
        *,
        rounds: int | str = 1,
        update: str = "parallel",
        form: str | None = None,
        states: int | None = None,
        width: int | None = None,
        left: int | None = None,
    ) -> None:
        if not isinstance(steps, Iterable):
            raise InputError(f"give the steps as text or as a sequence, not {type(steps).__name__}")
        given = Given(states, width, left)
        each_parsed = []
        callers_own: dict[Map, AnyRule] = {}
        for position, step in enumerate([steps] if isinstance(steps, str) else steps, 1):
            check_count_of_steps(position)
            each_parsed.append(parsed(step, form, given))
            if isinstance(step, Steps):
                callers_own |= step._callers_own
            elif isinstance(step, AnyRule) and left is None:
                callers_own[each_parsed[-1].map] = step
        if not each_parsed:
            raise InputError("there are no steps", mend="give at least one")
        whole = in_turn(each_parsed, rounds, update)
        warn(whole.notes)
        object.__setattr__(self, "_map", StepsMap(*as_steps(whole.map)))
        object.__setattr__(self, "_callers_own", callers_own)

    @property
    def steps(self) -> tuple[AnyRule, ...]:
        """The rules of one round. A staggered update counts as two."""
        return tuple(self._callers_own.get(step) or held_alone(step) for step in self._map.steps)

    @property
    def rounds(self) -> int:
        return self._map.rounds

    def __repr__(self) -> str:
        return f"Steps({str(self)!r})"
