"""Polynomials as text that reads back."""

from collections.abc import Callable

from carev_sat.circuits.evaluation import tabulated
from carev_sat.circuits.polynomials import Monomial, Polynomial, circuit_of, multilinear_form, normal_form
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.runtime.errors import InputError


def cell_text(offset: int) -> str:
    return f"x[i{offset:+}]" if offset else "x[i]"


def with_modulus(text: str, states: int) -> str:
    """The text with its modulus, if it needs one to read back with no option."""
    return text if states == 2 else f"{text} mod {states}"


def terms_of(polynomial: Polynomial, name: Callable[[int], str] = cell_text) -> list[str]:
    """The text of each term, lowest degree first, with the constant last."""
    terms = []
    for monomial in sorted(polynomial, key=_rank_of):
        factors = [f"{name(cell)}**{power}" if power > 1 else name(cell) for cell, power in monomial]
        terms.append(term_text(polynomial[monomial], factors))
    return terms


def _rank_of(monomial: Monomial) -> tuple[bool, int, Monomial]:
    is_constant = not monomial
    degree = sum(power for _, power in monomial)
    return is_constant, degree, monomial


def term_text(coefficient: int, factors: list[str]) -> str:
    """A product, in which a coefficient of 1 is left out unless it stands alone."""
    if coefficient == 1 and factors:
        return "*".join(factors)
    return "*".join([str(coefficient), *factors])


def local_text(polynomial: Polynomial, width: int, left: int) -> str:
    """A local rule as a sum. An end of the neighbourhood that it ignores gets a zero term, which keeps the width."""
    used = {cell for monomial in polynomial for cell, _ in monomial}
    terms = terms_of(polynomial)
    for end in (-left, width - 1 - left):
        # The cell itself is in the window anyway, unless the text has no cell at all.
        is_implied = end == 0 and bool(used)
        if end not in used and not is_implied:
            terms.append(f"0*{cell_text(end)}")
    return " + ".join(terms)


def table_text(table: Table) -> str:
    return with_modulus(local_text(polynomial_of(table), table.width, table.own_cell), table.states)


def polynomial_of(table: Table) -> Polynomial:
    if is_small_prime(table.states):
        return normal_form(table)
    polynomial = multilinear_form(table)
    if tabulated(circuit_of(polynomial), table.states, table.width, table.own_cell) != table.outputs:
        raise InputError(
            f"{table.states} is not prime, so there is no normal form, and the rule is not of degree 1 in each cell"
        )
    return polynomial
