"""Writing a rule in another form."""

from carev_sat.methods.convert.formulas import formula_text, polynomial_text
from carev_sat.methods.convert.tables import text_from_tables
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.steps import StepsMap
from carev_sat.notation import recognising as forms
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import AnyRuleLike, Reading, read_rule
from carev_sat.rules.tabulating import long_ring
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES
from carev_sat.runtime.messages import option

_ONLY_READ = ("equations", "block", "feedback", "code", "life")
TARGETS = tuple(name for name in forms.FORMS if name not in _ONLY_READ)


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
    reading = read_rule(rule, form, states, width, left, n, "periodic", rounds, update)
    text, _ = converted(reading, to, n)
    return text


def target_named(to: str) -> str:
    """The form that `to` names, which must be one that can be written."""
    form = forms.form_named(to)
    if form not in TARGETS:
        raise InputError(_cannot_write(form), mend="give " + option("--to", "formula"))
    return form


def converted(reading: Reading, to: str, n: int | str | None = None) -> tuple[str, dict[str, int]]:
    """The text, and the options that it needs in order to read back as the same rule."""
    form = target_named(to)
    try:
        return _written(_as_one_rule(reading, n), form)
    except InputError as error:
        mend = error.mend or option("--to", "table") + f" holds any rule of up to {MAX_STATES} states"
        raise error.within(_cannot_write(form)).changed(mend=mend) from None


def _cannot_write(form: str) -> str:
    return f"cannot write the rule as {forms.FORMS[form].title}"


def _as_one_rule(reading: Reading, n: int | str | None) -> Map:
    """No form holds several steps, so those are composed, on a ring of `n` cells or else on a long one."""
    if not isinstance(reading.map, StepsMap):
        return reading.map
    from carev_sat.methods.convert.narrowing import as_one_rule

    if n is None:
        return as_one_rule(reading.map, long_ring(reading.map))
    return as_one_rule(reading.map, automaton_of(reading, n, "periodic").lattice)


def _written(found: Map, form: str) -> tuple[str, dict[str, int]]:
    if form == "polynomial":
        return polynomial_text(found), {}
    if form == "formula":
        text = formula_text(found)
        if text is not None:
            return text, {}
    return text_from_tables(found, form)
