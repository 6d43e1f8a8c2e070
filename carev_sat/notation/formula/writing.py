"""Polynomials as text that reads back."""

from collections.abc import Callable

from carev_sat.circuits.evaluation import tabulated
from carev_sat.circuits.polynomials import Polynomial, circuit_of, multilinear_form, normal_form
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.runtime.errors import InputError


def cell_text(offset: int) -> str:
    return f"x[i{offset:+}]" if offset else "x[i]"


def with_modulus(text: str, states: int) -> str:
    """So that the text reads back with no option."""
    return text if states == 2 else f"{text} mod {states}"


def terms_of(polynomial: Polynomial, name: Callable[[int], str] = cell_text) -> list[str]:
    """Lowest degree first, with the constant last."""
    terms = []
    for monomial in sorted(polynomial, key=lambda each: (not each, sum(power for _, power in each), each)):
        factors = [name(cell) + f"**{power}" * (power > 1) for cell, power in monomial]
        coefficient = polynomial[monomial]
        terms.append("*".join(factors if coefficient == 1 and factors else [str(coefficient), *factors]))
    return terms


def local_text(polynomial: Polynomial, width: int, left: int) -> str:
    """An end of the neighbourhood that the rule ignores gets a zero term, so that the text keeps the width."""
    used = {cell for monomial in polynomial for cell, _ in monomial}
    unused_ends = [end for end in (-left, width - 1 - left) if end not in used and (end or not used)]
    return " + ".join(terms_of(polynomial) + [f"0*{cell_text(end)}" for end in unused_ends])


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
