"""The periods of an affine map. Its periodic rows are a product of parts, and a row's period is the lcm of theirs.

Mod a prime p there is a part for each irreducible factor f of the characteristic polynomial. With r the order
of a root of f, the rows of that part whose period divides r·p^s are the kernel of f(A)^(p^s).
"""

from collections.abc import Callable
from functools import partial
from itertools import count
from math import lcm, prod

from flint import fmpz_mod_ctx, fmpz_mod_mat, nmod_mat, nmod_poly

from carev_sat.engines.algebra import ring
from carev_sat.engines.algebra.elimination import ModularEchelon
from carev_sat.engines.algebra.factoring import is_irreducible, primes_of
from carev_sat.engines.algebra.sequences import coefficients, order_in_field, power_of
from carev_sat.model.automaton import Automaton
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import UndecidedError

# The number of rows of each period.
Part = dict[int, int]
_MAX_PRIME_POWER_WORK = 3 * 10**8


def parts_of(automaton: Automaton, deadline: Deadline) -> tuple[list[Part], int]:
    """The parts, and the longest transient."""
    parts, transient, states = list[Part](), 0, automaton.states
    for prime in primes_of(states):
        found, steps = (_on_a_ring if automaton.is_uniform_ring else _from_the_matrix)(automaton, prime, deadline)
        if states % prime**2 == 0:
            found, steps = _mod_a_prime_power(automaton, prime, found, deadline)
        parts, transient = parts + found, max(transient, steps)
    return parts, transient


def cannot_be_maximal(automaton: Automaton, deadline: Deadline) -> bool:
    """From three cells on, so long a cycle needs a prime d and an irreducible characteristic polynomial."""
    n, states = automaton.n, automaton.states
    if n < 3 or primes_of(states) != [states]:
        return n >= 3
    characteristic = nmod_mat(matrix_of(automaton, states, False), states).charpoly()
    return not is_irreducible(coefficients(characteristic), states, deadline)


def _valuation(polynomial: nmod_poly, factor: nmod_poly, most: int) -> int:
    for times in range(most):
        polynomial, rest = divmod(polynomial, factor)
        if rest:
            return times
    return most


def _part(order: int, prime: int, size: int, fixed_by: Callable[[int], int]) -> Part:
    """`fixed_by(p^s)` counts the rows whose period divides order·p^s, which for a period of 1 include zero."""
    part, below = ({}, 0) if order == 1 else ({1: 1}, 1)
    for scale in (prime**s for s in count()):
        if (fixed := fixed_by(scale)) > below:
            part[order * scale], below = fixed - below, fixed
        if fixed == size:
            break
    return part


def _on_a_ring(automaton: Automaton, prime: int, deadline: Deadline) -> tuple[list[Part], int]:
    """The rows are the polynomials mod t^n - 1, which split by its factors φ^e. A step multiplies each by g."""
    n, rule = automaton.n, automaton.affine_rules[0]
    g, parts, transient = nmod_poly(ring.folded(rule, n, prime), prime), [], 0
    for factor, e in (nmod_poly([1], prime).left_shift(n) - 1).factor()[1]:
        deadline.check()
        if zeros := _valuation(g, factor, e):
            transient = max(transient, -(-e // zeros))
            continue
        order, field = order_in_field(g, factor, deadline), prime ** factor.degree()
        depth = _valuation(power_of(g, order, factor**e, deadline) - 1, factor, e)
        # The constant row is (t - 1)^(e-1) there, so it leaves a fixed point unless g - 1 is zero.
        drifts = rule.constant % prime != 0 and factor(1) == 0 and order == 1 and depth == e
        parts.append(
            {prime: field**e} if drifts else _part(order, prime, field**e, partial(_fixed_in_ring, field, e, depth))
        )
    return parts, transient


def _fixed_in_ring(field: int, e: int, depth: int, scale: int) -> int:
    """g^order - 1 is a multiple of φ^depth, and each p-th power multiplies the depth by p."""
    return int(field ** min(e, depth * scale))


def matrix_of(automaton: Automaton, modulus: int, with_constant: bool) -> list[list[int]]:
    """With the constant, it acts on a row followed by a 1."""
    n, rows = automaton.n, []
    for constant, weights in map(automaton.affine_at, range(n)):
        rows.append([weights.get(cell, 0) % modulus for cell in range(n)] + [constant % modulus] * with_constant)
    return rows + [[0] * n + [1]] * with_constant


def _from_the_matrix(automaton: Automaton, prime: int, deadline: Deadline) -> tuple[list[Part], int]:
    matrix, t = nmod_mat(matrix_of(automaton, prime, False), prime), nmod_poly([0, 1], prime)
    factors = matrix.charpoly().factor()[1]
    minimal = matrix.minpoly() if any(times > 1 for _, times in factors) else matrix.charpoly()

    def kernel_size(of: nmod_mat, factor: nmod_poly, exponent: int) -> int:
        identity, value = of**0, of * 0
        for coefficient in reversed(factor.coeffs()):
            deadline.check()
            value = value * of + identity * coefficient
        return int(prime ** (of.nrows() - (value ** min(exponent, of.nrows())).rank()))

    def part_of(factor: nmod_poly, times: int) -> Part:
        field, largest_block = prime ** factor.degree(), _valuation(minimal, factor, times)

        def fixed_by(scale: int) -> int:
            # The constant matters only here. The affine map's fixed rows are those of the larger matrix that end in 1.
            if factor == t - 1:
                whole = nmod_mat(matrix_of(automaton, prime, True), prime)
                return (kernel_size(whole, factor, scale) - kernel_size(matrix, factor, scale)) // (prime - 1)
            if scale >= largest_block or largest_block == times:
                return int(field ** (times if scale >= largest_block else scale))
            return kernel_size(matrix, factor, scale)

        return _part(order_in_field(t, factor, deadline), prime, field**times, fixed_by)

    return [part_of(factor, times) for factor, times in factors if factor != t], _valuation(minimal, t, matrix.nrows())


def _mod_a_prime_power(
    automaton: Automaton, prime: int, parts: list[Part], deadline: Deadline
) -> tuple[list[Part], int]:
    """Each period is one mod p, times a power of p. Count the rows that each such power of the map fixes."""
    n, states = automaton.n, automaton.states
    modulus = max(prime**e for e in range(1, states.bit_length()) if states % prime**e == 0)
    matrix = fmpz_mod_mat(matrix_of(automaton, modulus, True), fmpz_mod_ctx(modulus))

    def solutions(exponent: int, fixed: bool) -> int:
        """The rows that this power fixes, or else the kernel of its linear part."""
        echelon, raised = ModularEchelon(modulus), matrix**0
        for bit in f"{exponent:b}":
            deadline.check()
            raised = raised * raised * matrix if bit == "1" else raised * raised
        for cell, (*weights, constant) in enumerate(raised.tolist()[:n]):
            deadline.check()
            row = {other: (int(weight) - (fixed and other == cell)) % modulus for other, weight in enumerate(weights)}
            echelon.add(row, [-int(constant) * fixed % modulus])
        return prod(map(echelon.choices, range(n))) * echelon.consistent

    periods = {1}
    for part in parts:
        periods = {lcm(ours, theirs) for ours in periods for theirs in part}
        if len(periods) * modulus.bit_length() * max(n, 16) ** 3 > _MAX_PRIME_POWER_WORK:
            raise UndecidedError("mod a prime power, this map has too many periods or cells")
    # The kernels of the powers grow for as many steps as the longest transient has.
    kernels = [1]
    while (kernel := solutions(len(kernels), False)) > kernels[-1]:
        kernels.append(kernel)
    whole: Part = {}
    for scale in (prime**s for s in count()):
        for period in sorted({each * scale for each in periods} - set(whole)):
            whole[period] = solutions(period, True)
        if whole[max(periods) * scale] * kernels[-1] == modulus**n:
            break
    # So far each count includes the rows of every period that divides its own.
    for period in sorted(whole):
        whole[period] -= sum(rows for shorter, rows in whole.items() if shorter < period and period % shorter == 0)
    return [{period: rows for period, rows in whole.items() if rows}], len(kernels) - 1
