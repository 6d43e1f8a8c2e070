"""The spectrum of a list of rules that repeats, such as half of a staggered update."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import product
from math import lcm

from carev_sat.engines.pair import chain
from carev_sat.engines.pair.components import SearchableGraph
from carev_sat.engines.pair.decide import MAX_VERTICES, spectrum_of
from carev_sat.mathematics.digits import index_of, word_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import RING
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.tables import TablesMap
from carev_sat.results.spectrum import SizePattern, Spectrum, pattern_of_verdicts
from carev_sat.rules.reading import held
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_SIZE

# A table's outputs are bytes.
_MOST_GROUPED_STATES = 256


def periodic_spectrum(automaton: Automaton, deadline: Deadline) -> Spectrum:
    """Its spectrum. On a ring, that speaks only of the sizes that are multiples of the period."""
    period = automaton.period
    on_rings = spectrum_of(_grouped(automaton, deadline), deadline)
    if automaton.boundary.is_ring:
        # The divisor 1 stands for every size, and so stays as it is.
        divisors = tuple(each * period if each > 1 else 1 for each in on_rings.divisors or ())
        pattern = SizePattern(divisors, None, None, tuple(each * period for each in on_rings.exceptions))
    else:
        pattern = _open_pattern(automaton, deadline)
    return replace(on_rings, **vars(pattern), rule=held(automaton.map), boundary=str(automaton.boundary))


def _grouped(automaton: Automaton, deadline: Deadline) -> Automaton:
    """The same map with the cells of each period as one larger cell. All those follow one rule."""
    wiring, period = automaton.wiring, automaton.period
    states = automaton.states**period
    # How many larger cells it reads on each side.
    before = (wiring.left + period - 1) // period
    after = (wiring.right + period - 1) // period
    width = before + after + 1
    if states > _MOST_GROUPED_STATES or states ** (width - 1) > MAX_VERTICES or not automaton.has_tables(MAX_VERTICES):
        raise InputError(
            "its cells in pairs make too large a table for a spectrum", mend="use verify, with a list of sizes"
        )
    # The table is read off a ring that is just one neighbourhood long.
    ring = Automaton(automaton.map, Lattice((width * period,), RING))
    groups = [word_of(group, automaton.states, period) for group in range(states)]
    own = slice(before * period, (before + 1) * period)
    rows = (b"".join(word) for word in deadline.watched(product(groups, repeat=width)))
    table = bytes(index_of(ring.step(row)[own], automaton.states) for row in rows)
    return Automaton(TablesMap([table], states, Neighbourhood(width, before)), ring.lattice.resized(1))


def _open_pattern(automaton: Automaton, deadline: Deadline) -> SizePattern:
    """As for one rule, but the right end has another rule for each residue of n."""
    graphs = partial(SearchableGraph, wiring=automaton.wiring, deadline=deadline)
    period = automaton.period
    first = automaton.wiring.width + 1
    ends = [chain.OpenEnds(automaton.resized(first + residue), graphs) for residue in range(period)]
    levels = ends[0].follow(MAX_SIZE)
    lap = lcm(len(levels.lap), period)
    longer = [not (levels.at(steps) & ends[steps % period].accepted) for steps in range(levels.lap.start + lap)]
    return pattern_of_verdicts(chain.short_verdicts(automaton) + longer, lap)
