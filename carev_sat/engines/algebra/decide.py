"""The algebra engine's verdict: an inverse or a kernel vector."""

from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, from_runs, runs_of
from carev_sat.notation.digits import as_row
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError

MAX_ELIMINATED_CELLS = 10**6
_IMPORT_SECONDS = 0.06


def cost(automaton: Automaton, options: Options) -> float:
    if not automaton.affine_rules:
        raise NotApplicable("algebra is for affine rules, and this one is not; leave --engine out")
    lattice = automaton.lattice
    if automaton.is_uniform_ring or _has_far_ends(automaton):
        return _IMPORT_SECONDS
    if lattice.n > MAX_ELIMINATED_CELLS:
        raise InputError(
            f"algebra has a limit of {MAX_ELIMINATED_CELLS:,} cells for a list of rules; leave --engine out"
        )
    return 0.01 + 3e-5 * lattice.n


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    if automaton.is_uniform_ring or _has_far_ends(automaton):
        from carev_sat.engines.algebra import ends, ring
        from carev_sat.engines.algebra.factoring import primes_of

        find = ring.kernel_vector if automaton.is_uniform_ring else ends.kernel_vector
        vectors = (find(automaton, prime, deadline) for prime in primes_of(automaton.lattice.states))
        kernel, evidence = next(filter(None, vectors), None), "inverse checked by multiplying"
    else:
        from carev_sat.engines.algebra import elimination

        kernel, evidence = elimination.kernel_vector(automaton, deadline), "inverse checked on random rows"
    if kernel is None:
        return Answer(True, evidence=evidence)
    return Answer(False, (_zeros_like(kernel, automaton.lattice.states), kernel))


def _has_far_ends(automaton: Automaton) -> bool:
    """Whether it is one rule on an open lattice, where no cell is near both ends."""
    lattice = automaton.lattice
    return automaton.is_local and automaton.period == 1 and lattice.n > max(3 * lattice.width, 64)


def _zeros_like(row: Configuration, states: int) -> Configuration:
    runs = runs_of(row) or [((0,), row.size)]
    return from_runs((as_row([0] * len(block), states), repeats) for block, repeats in runs)
