"""The algebra engine's verdict: an inverse or a kernel vector."""

from carev_sat.engines.algebra.sizing import MAX_ELIMINATED_CELLS, MAX_SHORT_SIDE, is_a_torus_within_reach, is_large
from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.results.evidence import Evidence, ForEachPrime
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.isolation import isolated
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

_MOST_TRACKS_OF_A_STRIP = 64


def cost(automaton: Automaton, options: Options) -> float:
    if not automaton.affine_rules:
        raise NotApplicable("algebra is for affine rules, and this one is not; leave --engine out")
    if automaton.is_uniform_ring or _has_far_ends(automaton):
        return costs.LOADING_FLINT
    if automaton.stencil:
        is_a_long_strip = (
            not automaton.boundary.is_ring and automaton.n <= _MOST_TRACKS_OF_A_STRIP * automaton.lattice.shape[-1]
        )
        is_short = automaton.n <= (MAX_ELIMINATED_CELLS if automaton.boundary.is_ring else MAX_SPELLED_CELLS)
        if not (is_a_torus_within_reach(automaton.lattice) or is_a_long_strip or is_short):
            raise InputError(
                f"algebra has a limit of {MAX_SHORT_SIDE:,} on a torus's short sides, and with edges of "
                f"{MAX_SPELLED_CELLS:,} cells or a strip of {_MOST_TRACKS_OF_A_STRIP} lines; give a smaller shape"
            )
        return costs.A_SMALL_COUNT
    if automaton.n > MAX_ELIMINATED_CELLS:
        raise InputError(
            f"algebra has a limit of {MAX_ELIMINATED_CELLS:,} cells for a list of rules; leave --engine out"
        )
    return costs.A_SMALL_TREE + costs.AN_EQUATION_WITH_ITS_CHECK * automaton.n


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    if automaton.stencil:
        from carev_sat.engines.algebra import grids

        return grids.decide(automaton, deadline)
    if automaton.is_uniform_ring or _has_far_ends(automaton):
        large = is_large(automaton.wiring.width, automaton.states)
        found = isolated(large, _prime_by_prime, automaton, deadline=deadline)
    else:
        from carev_sat.engines.algebra import elimination

        found = elimination.kernel_vector(automaton, deadline)
    if isinstance(found, Configuration):
        return Answer(False, (_zeros_like(found, automaton.states), found))
    return Answer(True, evidence=found)


def _prime_by_prime(automaton: Automaton, deadline: Deadline) -> Configuration | Evidence:
    """A row in the kernel, or else why there is none."""
    from carev_sat.engines.algebra import ends, ring
    from carev_sat.engines.algebra.factoring import primes_of

    kernel_vector = ring.kernel_vector if automaton.is_uniform_ring else ends.kernel_vector
    arguments = []
    for prime in primes_of(automaton.states):
        if isinstance(found := kernel_vector(automaton, prime, deadline), Configuration):
            return found
        arguments.append((prime, found))
    return ForEachPrime(tuple(arguments))


def _has_far_ends(automaton: Automaton) -> bool:
    """Whether it is one rule on an open lattice, where no cell is near both ends."""
    return automaton.is_local and automaton.period == 1 and automaton.n > max(3 * automaton.wiring.width, 64)


def _zeros_like(row: Configuration, states: int) -> Configuration:
    """A row in the kernel collides with the row of zeros. The replay needs their blocks to match."""
    runs = runs_of(row) or [((0,), row.size)]
    return from_runs((as_row([0] * len(block), states), repeats) for block, repeats in runs)
