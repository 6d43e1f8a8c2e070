"""The test of a polynomial's irreducibility, in a child process where that could take long."""

from flint import nmod_poly

from carev_sat.engines.algebra.sizing import is_large
from carev_sat.mathematics import polynomials
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.isolation import isolated


def is_irreducible(coefficients: list[int], prime: int, deadline: Deadline) -> bool:
    """The lowest coefficient comes first."""
    return isolated(is_large(len(coefficients), prime), _is_irreducible, coefficients, prime, deadline=deadline)


def _is_irreducible(coefficients: list[int], prime: int, deadline: Deadline) -> bool:
    return polynomials.is_irreducible(nmod_poly(coefficients, prime))
