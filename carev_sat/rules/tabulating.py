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


def rules_of(found: Map) -> tuple[Rule, ...]:
    """The rule of each cell of a period on a ring, or none if it has no tables that a `Rule` can hold."""
    ring = long_ring(found)
    reach = found.neighbourhood(ring)
    if reach is None or found.states > MAX_STATES or not found.can_tabulate(ring):
        return ()
    return tuple(Rule(table, found.states, *reach) for table in found.tables(ring))


def as_rule(found: Map, purpose: str, instead: Text) -> Rule:
    if not (rules := rules_of(found)):
        raise InputError(f"{purpose} needs a table, and this map has none within the limit", mend=instead)
    if found.own_size or len(rules) > 1:
        raise InputError(f"{purpose} is for one rule that all cells follow", mend=instead)
    return rules[0]
