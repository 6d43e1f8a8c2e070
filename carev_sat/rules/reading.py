"""From whatever a caller gives as a rule to its map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from carev_sat.model.boundary import RING
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.notes import warn
from carev_sat.notation.sizes import Size
from carev_sat.notation.values import Given
from carev_sat.rules.rule import Rule
from carev_sat.rules.single import AnyRuleLike, Reading, read_single
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES

__all__ = ["AnyRuleLike", "Reading", "as_rule", "long_ring", "read_quietly", "read_rule", "rules_of", "with_more_steps"]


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
    # Digits alone are never several steps, and the code for those then stays unloaded.
    if not isinstance(rule, str) or rule.isdecimal():
        return read_single(rule, form, given)
    from carev_sat.rules.steps import read_step_or_steps

    return read_step_or_steps(rule, form, given)


def with_more_steps(first: Reading, others: Sequence[Reading], rounds: int | str, update: str) -> Reading:
    if not others and rounds == 1 and rounds is not True and update == "parallel":
        return first
    from carev_sat.rules.steps import in_turn

    return in_turn([first, *others], rounds, update)


def long_ring(found: Map) -> Lattice:
    """A ring that suits the map and is longer than any neighbourhood, for the views that hold on every ring."""
    return Lattice((found.period * 2**64,), RING)


def rules_of(found: Map) -> tuple[Rule, ...]:
    """The rule of each cell of a period on a ring, or none if it has no tables that a `Rule` can hold."""
    ring = long_ring(found)
    reach = found.neighbourhood(ring)
    if reach is None or found.states > MAX_STATES or not found.can_tabulate(ring):
        return ()
    return tuple(Rule(table, found.states, *reach) for table in found.tables(ring))


def as_rule(found: Map, purpose: str, instead: str) -> Rule:
    if not (rules := rules_of(found)):
        raise InputError(f"{purpose} needs a table, and this map has none within the limit; {instead}")
    if found.own_size or len(rules) > 1:
        raise InputError(f"{purpose} is for one rule that all cells follow; {instead}")
    return rules[0]
