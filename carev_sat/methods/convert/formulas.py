"""Writing a map as a formula or a polynomial, without a table."""

from carev_sat.circuits.polynomials import expanded
from carev_sat.circuits.stencil import Stencil
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.views import LocalRule
from carev_sat.notation.forms import polynomial
from carev_sat.notation.formula.grid import cell_text
from carev_sat.notation.formula.writing import local_text, terms_of, with_modulus
from carev_sat.notation.writers.registry import writer_for
from carev_sat.rules.polynomials import weights_of
from carev_sat.rules.tabulating import long_ring
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

_MAX_PRODUCTS = 10**5


def polynomial_text(found: Map) -> str:
    weights = weights_of(found)
    if weights is None:
        raise InputError("it is not one linear rule with no constant", mend="give " + option("--to", "formula"))
    return polynomial.written(weights, found.states)


def formula_text(found: Map) -> str | None:
    """The map's own formula, multiplied out if that is short. None if a formula must be made from its table."""
    if found.stencil:
        return _stencil_multiplied_out(found.stencil) or writer_for(found).text()
    local = found.local_rule(long_ring(found))
    if local is not None and local.tables_are_at_hand and is_small_prime(found.states):
        # A small table over a prime has a normal form, however long the expansion of its formula is.
        return None
    as_parsed = writer_for(found).formula_text()
    if not as_parsed:
        return None
    if local is None or found.period > 1:
        return as_parsed
    return _local_rule_multiplied_out(local, found.states) or as_parsed


def _stencil_multiplied_out(stencil: Stencil) -> str | None:
    """None if that is too long."""
    if stencil.tracks > 1:
        raise InputError("it has several tracks", mend="give " + option("--to", "polynomial"))
    terms = expanded(stencil.circuit, stencil.states, _MAX_PRODUCTS)
    if terms is None:
        return None
    summands = terms_of(terms, lambda place: cell_text(stencil.neighbours[place].offsets))
    if not any(terms):
        # A constant must name a cell, to read back with its number of dimensions.
        summands = [*summands, f"0*{cell_text((0,) * stencil.dimensions)}"]
    return with_modulus(" + ".join(summands), stencil.states)


def _local_rule_multiplied_out(local: LocalRule, states: int) -> str | None:
    """None if that is too long. Over a prime it is then refused, since only the normal form will do there."""
    if local.circuit is None:
        return None
    terms = expanded(local.circuit, states, _MAX_PRODUCTS)
    if terms is not None:
        return with_modulus(local_text(terms, *local.neighbourhood), states)
    if is_small_prime(states):
        raise InputError("its normal form passes the limit on the length of a formula")
    return None
