"""The tables of any map that has them, as `Rule`s."""

from carev_sat.model.boundary import RING
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map
from carev_sat.rules.rule import Rule
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES
from carev_sat.runtime.messages import Text


def long_ring(found: Map) -> Lattice:
    """A ring that suits the map and is longer than any neighbourhood, for the views that hold on every ring."""
    return Lattice((found.period * 2**64,), RING)


def has_tables_at_hand(found: Map) -> bool:
    local = found.local_rule(long_ring(found))
    return local is not None and local.tables_are_at_hand


def rules_of(found: Map) -> tuple[Rule, ...]:
    """The rule of each cell of a period on a ring, or none if it has no tables that a `Rule` can hold."""
    local = found.local_rule(long_ring(found))
    if local is None or found.states > MAX_STATES or not local.has_tables:
        return ()
    return tuple(Rule(table, found.states, *local.neighbourhood) for table in local.tables)


def as_rule(found: Map, purpose: str, instead: Text) -> Rule:
    if not (rules := rules_of(found)):
        raise InputError(f"{purpose} needs a table, and this map has none within the limit", mend=instead)
    if found.fit.own_size or len(rules) > 1:
        raise InputError(f"{purpose} is for one rule that all cells follow", mend=instead)
    return rules[0]
