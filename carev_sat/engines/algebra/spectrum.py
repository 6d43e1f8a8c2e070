"""The sizes at which one affine rule is reversible.

Theorem. On a ring it fails just where the order of an irreducible factor of g divides n, mod some prime of d.
With an open boundary, the verdict at a large n depends only on t^n mod g.
"""

from math import lcm

from flint import nmod_poly

from carev_sat.engines.algebra import decide, ends
from carev_sat.engines.algebra.factoring import primes_of
from carev_sat.engines.algebra.sequences import divisors_of, polynomial_of, short_period
from carev_sat.engines.algebra.sizing import is_large
from carev_sat.engines.interface import Options
from carev_sat.model.automaton import Automaton
from carev_sat.results.spectrum import SizePattern, Spectrum, pattern_of_verdicts
from carev_sat.rules.reading import held
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated

_MAX_OPEN_WORK = 3 * 10**7


def spectrum_of(automaton: Automaton, deadline: Deadline) -> Spectrum:
    wiring = automaton.wiring
    return isolated(is_large(wiring.width, wiring.states), _spectrum_of, automaton, deadline=deadline)


def _spectrum_of(automaton: Automaton, deadline: Deadline) -> Spectrum:
    parts = [polynomial_of(automaton.affine_rules[0], prime)[1] for prime in primes_of(automaton.states)]
    if automaton.is_uniform_ring:
        pattern = SizePattern(divisors_of(parts, deadline), None, None, ())
    else:
        pattern = _open_pattern(automaton, parts, deadline)
    return Spectrum(
        **vars(pattern),
        rule=held(automaton.map),
        boundary=str(automaton.boundary),
        injective=all(g.degree() == 0 for g in parts),
        surjective=not any(g.is_zero() for g in parts),
    )


def _open_pattern(automaton: Automaton, parts: list[nmod_poly], deadline: Deadline) -> SizePattern:
    varying = [g for g in parts if not ends.is_triangular(automaton, g.modulus())]
    if not varying:
        return pattern_of_verdicts([True], 1)
    periods = [short_period(g, deadline) if g.degree() > 0 else 1 for g in varying]
    lap, width = lcm(*(period or _MAX_OPEN_WORK for period in periods)), automaton.wiring.width
    if (lap + 3 * width) * max(width, 32) ** 2 > _MAX_OPEN_WORK:
        raise UndecidedError("with this boundary the pattern is too long to list; `verify` decides any one size")
    sizes = range(1, 3 * width + lap + 1)
    return pattern_of_verdicts(
        [bool(decide.decide(automaton.resized(n), deadline, Options()).reversible) for n in sizes], lap
    )
