"""The kernel and the fixed points of an affine map, counted by the quickest method of algebra that suits it."""

from __future__ import annotations

from math import log
from typing import TYPE_CHECKING

from carev_sat.circuits.affine import Affine
from carev_sat.engines.algebra.sizing import is_large
from carev_sat.mathematics.primes import prime_part
from carev_sat.methods.measure.question import power
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import as_row
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.isolation import isolated

if TYPE_CHECKING:
    from flint import nmod_poly

    from carev_sat.engines.algebra.elimination import System


def is_squarefree_ring(automaton: Automaton) -> bool:
    """Then the rows are polynomials mod t^n - 1 over fields, and no matrix is needed."""
    from carev_sat.mathematics.factoring import is_squarefree

    return automaton.is_uniform_ring and is_squarefree(automaton.states)


def has_prime_states(automaton: Automaton) -> bool:
    from carev_sat.mathematics.factoring import is_prime

    return is_prime(automaton.states)


def kernel_size(automaton: Automaton, deadline: Deadline) -> int:
    """How many rows have the same image as the row of zeros."""
    dimension = _dimension_on_a_grid(automaton, deadline)
    if dimension is not None:
        return power(automaton.states, dimension)
    if is_squarefree_ring(automaton):
        return _zeros_on_a_ring(automaton, Affine(0, automaton.affine_rules[0].weights), deadline)
    return _system(automaton, deadline, less_identity=False).kernel_size


def kernel_dimension(automaton: Automaton, deadline: Deadline) -> int:
    """For a prime number of states. On a grid it is known even where the kernel's size is too long to write."""
    dimension = _dimension_on_a_grid(automaton, deadline)
    if dimension is not None:
        return dimension
    return round(log(kernel_size(automaton, deadline), automaton.states))


def fixed_points(automaton: Automaton, deadline: Deadline) -> int:
    """How many rows x have F(x) - x = 0."""
    if is_squarefree_ring(automaton):
        constant, weights = automaton.affine_rules[0]
        less_identity = Affine(constant, weights | {0: weights.get(0, 0) - 1})
        return _zeros_on_a_ring(automaton, less_identity, deadline)
    return _system(automaton, deadline, less_identity=True).count


def _system(automaton: Automaton, deadline: Deadline, *, less_identity: bool) -> System:
    from carev_sat.engines.algebra.elimination import System

    zeros = as_row([0] * automaton.n, automaton.states)
    return System(automaton, [zeros], deadline, less_identity)


def _dimension_on_a_grid(automaton: Automaton, deadline: Deadline) -> int | None:
    """None unless a method quicker than elimination gives it."""
    weights = automaton.stencil_weights
    if weights is None or not has_prime_states(automaton):
        return None
    from carev_sat.engines.algebra import grids

    return grids.kernel_dimension(automaton, weights, deadline)


def _zeros_on_a_ring(automaton: Automaton, rule: Affine, deadline: Deadline) -> int:
    """How many rows of the automaton's ring this rule takes to the row of zeros."""
    large = is_large(automaton.wiring.width, automaton.states)
    return isolated(large, _zeros_prime_by_prime, rule, automaton.n, automaton.states, deadline=deadline)


def _zeros_prime_by_prime(rule: Affine, n: int, states: int, deadline: Deadline) -> int:
    """Mod each prime, the kernel's dimension is the degree of what the rule's polynomial g shares with t^n - 1."""
    from carev_sat.engines.algebra.sequences import polynomial_of
    from carev_sat.mathematics.factoring import primes_of
    from carev_sat.mathematics.polynomials import power_of_t

    count = 1
    for prime in primes_of(states):
        _, g = polynomial_of(rule, prime)
        common = g
        if g.degree() > 0:
            common = g.gcd(power_of_t(n, g, deadline) - 1)
        if rule.constant % prime != 0 and not _reaches_constant_rows(common, n):
            return 0
        dimension = n if g.is_zero() else common.degree()
        count *= power(prime, dimension)
    return count


def _reaches_constant_rows(common: nmod_poly, n: int) -> bool:
    """They are images of the linear part iff t - 1 divides `common` less often than it divides t^n - 1."""
    from carev_sat.mathematics.polynomials import variable

    if common.is_zero():
        return False
    prime = common.modulus()
    times = prime_part(n, prime)
    return bool(times > common.degree() or common % (variable(prime) - 1) ** times)
