"""The periods of an affine map. Its periodic rows are a product of parts, and a row's period is the lcm of theirs.

Mod a prime p there is a part for each irreducible factor f of the characteristic polynomial of its matrix A. With r
the order of a root of f, the rows of that part whose period divides r·p^s are the kernel of f(A)^(p^s).
"""

from collections.abc import Callable
from functools import partial
from math import ceil, lcm, prod
from operator import mul

from flint import fmpz_mod_ctx, fmpz_mod_mat, nmod_mat, nmod_poly

from carev_sat.engines.algebra import ring
from carev_sat.engines.algebra.factoring import is_irreducible
from carev_sat.mathematics.elimination import Matrix, ModularEchelon
from carev_sat.mathematics.factoring import is_prime, primes_of
from carev_sat.mathematics.polynomials import (
    coefficients,
    cyclic_modulus,
    factors_of,
    multiplicity,
    order_in_field,
    power_of,
    variable,
)
from carev_sat.mathematics.powers import power_by_squaring
from carev_sat.mathematics.primes import prime_part
from carev_sat.model.automaton import Automaton
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

# The number of rows of each period.
Part = dict[int, int]
_MAX_PRIME_POWER_WORK = 3 * 10**8
_LEAST_COUNTED_CELLS = 16


def parts_of(automaton: Automaton, deadline: Deadline) -> tuple[list[Part], int]:
    """The parts, and the longest transient."""
    mod_a_prime = _on_a_ring if automaton.is_uniform_ring else _from_the_matrix
    all_parts: list[Part] = []
    longest_transient = 0
    for prime in primes_of(automaton.states):
        parts, transient = mod_a_prime(automaton, prime, deadline)
        if automaton.states % prime**2 == 0:
            parts, transient = _mod_a_prime_power(automaton, prime, parts, deadline)
        all_parts += parts
        longest_transient = max(longest_transient, transient)
    return all_parts, longest_transient


def cannot_be_maximal(automaton: Automaton, deadline: Deadline) -> bool:
    """From three cells on, so long a cycle needs a prime d and an irreducible characteristic polynomial."""
    states = automaton.states
    if automaton.n < 3:
        return False
    if not is_prime(states):
        return True
    characteristic = nmod_mat(_linear_matrix(automaton, states), states).charpoly()
    return not is_irreducible(coefficients(characteristic), states, deadline)


def affine_matrix(automaton: Automaton, modulus: int) -> Matrix:
    """The matrix of the whole map, which acts on a row followed by a 1. Its last column has the constants."""
    n = automaton.n
    rows = []
    for constant, weights in map(automaton.affine_at, range(n)):
        rows.append([weights.get(cell, 0) % modulus for cell in range(n)] + [constant % modulus])
    return [*rows, [0] * n + [1]]


def _linear_matrix(automaton: Automaton, modulus: int) -> Matrix:
    return [row[:-1] for row in affine_matrix(automaton, modulus)[:-1]]


def _part(order: int, prime: int, size: int, fixed_by: Callable[[int], int]) -> Part:
    """A part of `size` rows, where `fixed_by(p^s)` counts those whose period divides order·p^s."""
    part: Part = {}
    counted = 0
    if order > 1:
        # The row of zeros is the only one with a shorter period than the order.
        part[1] = counted = 1
    scale = 1
    while True:
        fixed = fixed_by(scale)
        if fixed > counted:
            part[order * scale] = fixed - counted
            counted = fixed
        if fixed == size:
            return part
        scale *= prime


def _on_a_ring(automaton: Automaton, prime: int, deadline: Deadline) -> tuple[list[Part], int]:
    """The rows are the polynomials mod t^n - 1, which split by its factors φ^e. A step multiplies each by g."""
    n, rule = automaton.n, automaton.affine_rules[0]
    g = nmod_poly(ring.folded(rule, n, prime), prime)
    parts = []
    transient = 0
    for factor, e in factors_of(cyclic_modulus(n, prime)):
        deadline.check()
        times_in_g = multiplicity(factor, g, e)
        if times_in_g:
            # These rows all come to one, as soon as a power of g is a multiple of φ^e.
            transient = max(transient, ceil(e / times_in_g))
            continue
        field_size = prime ** factor.degree()
        size = field_size**e
        order = order_in_field(g, factor, deadline)
        depth = multiplicity(factor, power_of(g, order, factor**e, deadline) - 1, e)
        # The constant row is (t - 1)^(e-1) there, so it leaves a fixed point unless g - 1 is zero.
        drifts = rule.constant % prime != 0 and factor(1) == 0 and order == 1 and depth == e
        if drifts:
            parts.append({prime: size})
        else:
            parts.append(_part(order, prime, size, partial(_fixed_in_ring, field_size, e, depth)))
    return parts, transient


def _fixed_in_ring(field_size: int, e: int, depth: int, scale: int) -> int:
    """g^order - 1 is a multiple of φ^depth, and each p-th power multiplies the depth by p."""
    return int(field_size ** min(e, depth * scale))


def _from_the_matrix(automaton: Automaton, prime: int, deadline: Deadline) -> tuple[list[Part], int]:
    t = variable(prime)
    matrix = nmod_mat(_linear_matrix(automaton, prime), prime)
    characteristic = matrix.charpoly()
    factors = factors_of(characteristic)
    has_repeated_factors = any(times > 1 for _, times in factors)
    minimal = matrix.minpoly() if has_repeated_factors else characteristic

    def part_of(factor: nmod_poly, times: int) -> Part:
        field_size = prime ** factor.degree()
        size = int(field_size**times)
        # That of Jordan's normal form.
        largest_block = multiplicity(factor, minimal, times)

        def fixed_by(scale: int) -> int:
            # The constant matters only here. The affine map's fixed rows are those of the larger matrix that end in 1.
            if factor == t - 1:
                larger = nmod_mat(affine_matrix(automaton, prime), prime)
                with_any_end = _kernel_size(larger, factor, scale, deadline)
                return (with_any_end - _kernel_size(matrix, factor, scale, deadline)) // (prime - 1)
            if scale >= largest_block:
                return size
            if largest_block == times:
                # In a single block, each power of the factor adds one dimension over the field.
                return int(field_size**scale)
            return _kernel_size(matrix, factor, scale, deadline)

        return _part(order_in_field(t, factor, deadline), prime, size, fixed_by)

    parts = [part_of(factor, times) for factor, times in factors if factor != t]
    return parts, multiplicity(t, minimal, automaton.n)


def _kernel_size(matrix: nmod_mat, factor: nmod_poly, exponent: int, deadline: Deadline) -> int:
    """The size of the kernel of factor(matrix)^exponent."""
    size = matrix.nrows()
    identity = matrix**0
    value = matrix * 0
    for coefficient in reversed(factor.coeffs()):
        deadline.check()
        value = value * matrix + identity * coefficient
    # The kernels of a matrix's powers stop growing by the time that the exponent is its size.
    rank = (value ** min(exponent, size)).rank()
    return int(matrix.modulus() ** (size - rank))


def _mod_a_prime_power(
    automaton: Automaton, prime: int, parts: list[Part], deadline: Deadline
) -> tuple[list[Part], int]:
    """Each period is one of the `parts` mod p, times a power of p. Count the rows that each such power fixes."""
    n = automaton.n
    modulus = prime_part(automaton.states, prime)
    matrix = fmpz_mod_mat(affine_matrix(automaton, modulus), fmpz_mod_ctx(modulus))

    def solutions(exponent: int, *, fixed: bool) -> int:
        """The number of rows that this power fixes, or else the size of the kernel of its linear part."""
        echelon = ModularEchelon(modulus)
        for cell, entries in enumerate(power_by_squaring(mul, matrix, exponent, deadline).tolist()[:n]):
            deadline.check()
            *weights, constant = map(int, entries)
            side = 0
            if fixed:
                weights[cell] = (weights[cell] - 1) % modulus
                side = -constant % modulus
            echelon.add(dict(enumerate(weights)), [side])
        return prod(map(echelon.choices, range(n))) if echelon.consistent else 0

    periods_mod_p = {1}
    work_of_a_period = modulus.bit_length() * max(n, _LEAST_COUNTED_CELLS) ** 3
    for part in parts:
        periods_mod_p = {lcm(ours, theirs) for ours in periods_mod_p for theirs in part}
        if len(periods_mod_p) * work_of_a_period > _MAX_PRIME_POWER_WORK:
            raise UndecidedError("mod a prime power, this map has too many periods or cells")
    # The kernels of the powers grow for as many steps as the longest transient has.
    transient = 0
    largest_kernel = 1
    while (kernel := solutions(transient + 1, fixed=False)) > largest_kernel:
        transient += 1
        largest_kernel = kernel
    periodic_rows = modulus**n // largest_kernel
    fixed_by: dict[int, int] = {}
    scale = 1
    while True:
        for period in sorted({each * scale for each in periods_mod_p} - set(fixed_by)):
            fixed_by[period] = solutions(period, fixed=True)
        if fixed_by[max(periods_mod_p) * scale] == periodic_rows:
            return [_by_least_period(fixed_by)], transient
        scale *= prime


def _by_least_period(fixed_by: dict[int, int]) -> Part:
    """The rows that k steps fix include those of every period that divides k, so those are taken off."""
    part: Part = {}
    for period in sorted(fixed_by):
        rows = fixed_by[period] - sum(count for shorter, count in part.items() if period % shorter == 0)
        if rows:
            part[period] = rows
    return part
