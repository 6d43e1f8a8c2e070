"""From whatever a caller gives as a rule to its map, with a record of how it was read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.tables import TablesMap
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.notes import warn
from carev_sat.notation.reading import in_turn
from carev_sat.notation.sizes import Size
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.rules.base import AnyRule
from carev_sat.rules.rule import Rule, RuleLike
from carev_sat.rules.single import held_alone, parsed
from carev_sat.runtime.messages import for_the_command


@dataclass(frozen=True, slots=True)
class Reading:
    """A map, and the `rule` that users hold it as. `form` is None if it was given as an object."""

    map: Map
    rule: AnyRule
    form: str | None = None
    notes: tuple[Note, ...] = ()

    @classmethod
    def of(cls, found: Map, notes: tuple[Note, ...] = (), form: str | None = None) -> Reading:
        return cls(found, held(found), form, notes)

    def rule_on(self, automaton: Automaton) -> AnyRule:
        """What a result shows. Code that declares no types has its meaning only on a lattice."""
        if automaton.lattice.word_names and automaton.map is not self.map:
            return held(automaton.map)
        return self.rule

    def to_json(self) -> dict[str, Any]:
        return {"form": self.form, "notes": [for_the_command(note.text) for note in self.notes]}


# The command reads a rule itself, and hands the functions its `Reading`.
AnyRuleLike = RuleLike | AnyRule | Iterable[int] | Reading


def read_rule(
    rule: AnyRuleLike,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    n: Size | None = None,
    boundary: str = "periodic",
    rounds: int | str = 1,
    update: str = "parallel",
) -> Reading:
    """For the public functions, which warn of other readings. `n` and `boundary` matter to some forms."""
    if not isinstance(rule, Reading):
        given = Given(states, width, left, None, is_open(boundary)).sized(n)
        rule = read_quietly(rule, form, given)
        warn(rule.notes)
    return with_more_steps(rule, (), rounds, update)


def read_quietly(rule: Any, form: str | None, given: Given) -> Reading:
    """The caller must pass the reading's notes on."""
    found = parsed(rule, form, given)
    has_another_left = isinstance(rule, Rule) and given.left is not None
    if isinstance(rule, AnyRule) and not has_another_left:
        return Reading(found.map, rule)
    return Reading.of(*found)


def with_more_steps(first: Reading, others: Sequence[Parsed], rounds: int | str, update: str) -> Reading:
    # True equals 1, but must go on to be refused.
    is_one_round = rounds == 1 and rounds is not True
    if not others and is_one_round and update == "parallel":
        return first
    return Reading.of(*in_turn([Parsed(first.map, first.notes, first.form), *others], rounds, update))


def held(found: Map) -> AnyRule:
    """Any map as users hold it."""
    if isinstance(found, TablesMap):
        return held_alone(found)
    from carev_sat.model.maps.steps import StepsMap

    if not isinstance(found, StepsMap):
        return held_alone(found)
    from carev_sat.rules.steps import Steps

    return Steps._holding(found)
