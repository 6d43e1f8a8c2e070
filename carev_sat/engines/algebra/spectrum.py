"""The sizes at which one affine rule is reversible. `sequences.py` says what its polynomial g is.

Theorem. On a ring it fails just where the order of an irreducible factor of g divides n, mod some prime of d.
With an open boundary, the verdict at a large n depends only on t^n mod g.
"""

from math import lcm

from flint import nmod_poly

from carev_sat.engines.algebra import decide, ends
from carev_sat.engines.algebra.sequences import divisors_of, polynomial_of, short_period
from carev_sat.engines.algebra.sizing import is_large
from carev_sat.engines.interface import Options
from carev_sat.mathematics.factoring import primes_of
from carev_sat.model.automaton import Automaton
from carev_sat.results.spectrum import SizePattern, Spectrum, pattern_of_verdicts
from carev_sat.rules.reading import held
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.isolation import isolated

# The work of one verdict is the square of the width, but no less than that of `_LEAST_COUNTED_WIDTH`.
_MAX_OPEN_WORK = 3 * 10**7
_LEAST_COUNTED_WIDTH = 32


def spectrum_of(automaton: Automaton, deadline: Deadline) -> Spectrum:
    wiring = automaton.wiring
    return isolated(is_large(wiring.width, wiring.states), _spectrum_of, automaton, deadline=deadline)


def _spectrum_of(automaton: Automaton, deadline: Deadline) -> Spectrum:
    polynomials = [polynomial_of(automaton.affine_rules[0], prime)[1] for prime in primes_of(automaton.states)]
    if automaton.is_uniform_ring:
        pattern = SizePattern(divisors_of(polynomials, deadline), None, None, ())
    else:
        pattern = _open_pattern(automaton, polynomials, deadline)
    return Spectrum(
        **vars(pattern),
        rule=held(automaton.map),
        boundary=str(automaton.boundary),
        injective=all(g.degree() == 0 for g in polynomials),
        surjective=not any(g.is_zero() for g in polynomials),
    )


def _open_pattern(automaton: Automaton, polynomials: list[nmod_poly], deadline: Deadline) -> SizePattern:
    """It decides each short size, and then one whole lap of the powers of t."""
    varying = [g for g in polynomials if not ends.is_triangular(automaton, g.modulus())]
    if not varying:
        return pattern_of_verdicts([True], 1)
    periods = [short_period(g, deadline) for g in varying if g.degree() > 0]
    short_periods = [period for period in periods if period is not None]
    lap = lcm(*short_periods)
    width = automaton.wiring.width
    largest_size = 3 * width + lap
    work = largest_size * max(width, _LEAST_COUNTED_WIDTH) ** 2
    if None in periods or work > _MAX_OPEN_WORK:
        raise UndecidedError("with this boundary the pattern is too long to list", mend="`verify` decides any one size")
    answers = (decide.decide(automaton.resized(n), deadline, Options()) for n in range(1, largest_size + 1))
    return pattern_of_verdicts([bool(answer.reversible) for answer in answers], lap)
