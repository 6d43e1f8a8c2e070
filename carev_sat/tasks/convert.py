"""Writing a rule in another form."""

from typing import Any

from carev_sat.circuits.polynomials import expanded
from carev_sat.circuits.tables import Table
from carev_sat.mathematics.primes import is_small_prime
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.steps import StepsMap
from carev_sat.notation import recognising as forms
from carev_sat.notation.forms import polynomial
from carev_sat.notation.formula.grid import cell_text
from carev_sat.notation.formula.writing import local_text, terms_of, with_modulus
from carev_sat.notation.values import Given
from carev_sat.notation.writers.registry import writer_for
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.polynomials import weights_of
from carev_sat.rules.reading import AnyRuleLike, Reading, read_quietly, read_rule
from carev_sat.rules.rule import Rule
from carev_sat.rules.tabulating import has_tables_at_hand, long_ring, rules_of
from carev_sat.runtime.errors import FaultError, InputError

TARGETS = tuple(name for name in forms.FORMS if name not in ("equations", "block", "feedback", "code", "life"))
_MAX_PRODUCTS = 10**5


def convert(
    rule: AnyRuleLike,
    to: str,
    *,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    n: int | str | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
) -> str:
    """Write a rule in another form. For a prime number of states, a formula is the algebraic normal form.

    Args:
        rule: A rule in any form, as text, a number or an object.
        to: The form wanted, such as `"formula"`, `"table"` or `"wolfram"`.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        n: The length of a mask in hex, or of the ring on which `Steps` become one rule.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.

    Returns:
        The rule as text.

    Raises:
        InputError: The rule cannot be read, or that form cannot hold it.

    Examples:
        >>> from carev_sat import convert
        >>> convert(150, "formula")
        'x[i-1] + x[i] + x[i+1]'
    """
    return converted(read_rule(rule, form, states, width, left, n, "periodic", rounds, update), to, n)[0]


def target_named(to: str) -> str:
    if (form := forms.form_named(to)) not in TARGETS:
        raise InputError(f"cannot write the rule as {forms.FORMS[form].title}; give --to formula")
    return form


def converted(reading: Reading, to: str, n: int | str | None = None) -> tuple[str, dict[str, int]]:
    """The text, and the options that it needs in order to read back as the same rule."""
    found, to = reading.map, target_named(to)
    try:
        if isinstance(found, StepsMap):
            from carev_sat.methods.convert.narrowing import as_one_rule

            found = as_one_rule(found, long_ring(found) if n is None else automaton_of(reading, n, "periodic").lattice)
        if to == "polynomial":
            if (weights := weights_of(found)) is None:
                raise InputError("it is not one linear rule with no constant; give --to formula")
            return polynomial.written(weights, found.states), {}
        if found.stencil and to == "formula":
            return _grid_text(found), {}
        # A small table over a prime has a normal form, however long the expansion of its formula is.
        has_normal_form = has_tables_at_hand(found) and is_small_prime(found.states)
        if to == "formula" and (as_parsed := writer_for(found).formula_text()) and not has_normal_form:
            return _expanded_text(found) or as_parsed, {}
        if not (rules := rules_of(found)):
            raise InputError("it needs a table, and this map has none within the limit; give --to formula")
        if len(rules) > 1 and to not in forms.LISTS:
            raise InputError("the cells have different rules; give --to cells, or convert each")
        tables = [Table(rule.table, rule.states, rule.width, rule.left) for rule in rules]
        # A list of equal rules has one table, but keeps its length.
        listed = tables * ((found.fit.own_size or 1) if len(tables) == 1 else 1)
        text = forms.module_of(to).write(listed if to in forms.LISTS else tables[0])
        return text, _options_needed(text, to, rules)
    except InputError as error:
        mend = "" if ";" in str(error) else "; --to table holds any rule of up to 36 states"
        raise InputError(f"cannot write the rule as {forms.FORMS[to].title}: {error}{mend}") from None


def _grid_text(found: Map) -> str:
    stencil = found.stencil
    assert stencil
    if stencil.tracks > 1:
        raise InputError("it has several tracks; give --to polynomial")
    if (terms := expanded(stencil.circuit, found.states, _MAX_PRODUCTS)) is None:
        return writer_for(found).text()
    summands = terms_of(terms, lambda place: cell_text(stencil.neighbours[place].offsets))
    own = [] if any(terms) else [f"0*{cell_text((0,) * found.fit.dimensions)}"]
    return with_modulus(" + ".join(summands + own), found.states)


def _expanded_text(found: Map) -> str | None:
    """A local formula multiplied out, if that is short. Over a prime, nothing else will do."""
    local = found.local_rule(long_ring(found))
    if local is None or local.circuit is None or found.period > 1:
        return None
    if (polynomial := expanded(local.circuit, found.states, _MAX_PRODUCTS)) is not None:
        return with_modulus(local_text(polynomial, *local.neighbourhood), found.states)
    if is_small_prime(found.states):
        raise InputError("its normal form passes the limit on the length of a formula")
    return None


def _options_needed(text: str, form: str, rules: tuple[Rule, ...]) -> dict[str, int]:
    """Reading the text back is also its check."""
    shape = {"states": rules[0].states, "width": rules[0].width, "left": rules[0].left}
    for names in ((), ("states",), ("width",), ("left",), ("states", "width"), ("states", "left"), tuple(shape)):
        options: dict[str, Any] = {name: shape[name] for name in names}
        try:
            if rules_of(read_quietly(text, form, Given(**options)).map) == rules:
                return options
        except InputError:
            if len(names) == len(shape):
                raise
    raise FaultError(f"the text {text} does not read back as the same rule")
