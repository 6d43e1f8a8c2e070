"""The algebra engine's verdict: a row in the kernel, or else why there is none.

| The map | The method |
|---|---|
| One rule on a ring | `ring.py` |
| One rule on a long open lattice | `ends.py` |
| A stencil, on a grid or on tracks | `grids.py` |
| Any other | `elimination.py` |
"""

from carev_sat.engines.algebra.sizing import (
    MAX_ELIMINATED_CELLS,
    MAX_SHORT_SIDE,
    has_a_band_across_the_lattice,
    is_a_torus_within_reach,
    is_large,
)
from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import Lattice
from carev_sat.model.rows.cells import as_row
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.results.evidence import Evidence, ForEachPrime
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.isolation import isolated
from carev_sat.runtime.limits import MAX_SPELLED_CELLS
from carev_sat.runtime.messages import option

_MOST_TRACKS_OF_A_STRIP = 64
# Up to here, elimination is as quick as the method for far ends.
_FEW_CELLS = 64
_LET_IT_CHOOSE = "leave " + option("--engine") + " out"


def cost(automaton: Automaton, options: Options) -> float:
    if not automaton.affine_rules:
        raise NotApplicable("algebra is for affine rules, and this one is not", mend=_LET_IT_CHOOSE)
    if _is_one_polynomial(automaton):
        return costs.LOADING_FLINT
    if has_a_band_across_the_lattice(automaton):
        if not _is_a_grid_within_reach(automaton.lattice):
            raise InputError(
                f"algebra has a limit of {MAX_SHORT_SIDE:,} on a torus's short sides, and with edges of "
                f"{MAX_SPELLED_CELLS:,} cells or a strip of {_MOST_TRACKS_OF_A_STRIP} lines",
                mend="give a smaller shape",
            )
        return costs.A_SMALL_COUNT
    if automaton.n > MAX_ELIMINATED_CELLS:
        raise InputError(
            f"algebra has a limit of {MAX_ELIMINATED_CELLS:,} cells for a list of rules", mend=_LET_IT_CHOOSE
        )
    return costs.A_SMALL_TREE + costs.AN_EQUATION_WITH_ITS_CHECK * automaton.n


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    weights = automaton.stencil_weights
    if weights is not None:
        from carev_sat.engines.algebra import grids

        return grids.decide(automaton, weights, deadline)
    if _is_one_polynomial(automaton):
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
    from carev_sat.mathematics.factoring import primes_of

    method = ring if automaton.is_uniform_ring else ends
    arguments = []
    for prime in primes_of(automaton.states):
        found = method.kernel_vector(automaton, prime, deadline)
        if isinstance(found, Configuration):
            return found
        arguments.append((prime, found))
    return ForEachPrime(tuple(arguments))


def _is_one_polynomial(automaton: Automaton) -> bool:
    """Whether it is one rule, either on a ring or on an open lattice where no cell is near both ends."""
    if automaton.is_uniform_ring:
        return True
    is_one_rule = automaton.is_local and automaton.period == 1
    return is_one_rule and automaton.n > max(3 * automaton.wiring.width, _FEW_CELLS)


def _is_a_grid_within_reach(lattice: Lattice) -> bool:
    if lattice.boundary.is_ring:
        return is_a_torus_within_reach(lattice) or lattice.n <= MAX_ELIMINATED_CELLS
    is_a_strip = lattice.n <= _MOST_TRACKS_OF_A_STRIP * lattice.shape[-1]
    return is_a_strip or lattice.n <= MAX_SPELLED_CELLS


def _zeros_like(row: Configuration, states: int) -> Configuration:
    """A row in the kernel collides with the row of zeros. The replay needs their blocks to match."""
    runs = runs_of(row) or [((0,), row.size)]
    return from_runs((as_row([0] * len(block), states), repeats) for block, repeats in runs)
