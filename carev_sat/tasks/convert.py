"""Writing a rule in another form."""

from typing import Any

from carev_sat.circuits.polynomials import expanded, is_small_prime
from carev_sat.model.reading import AnyRuleLike, Reading, as_rule, read_quietly, read_rule
from carev_sat.model.rule import Cells, Rule
from carev_sat.notation import forms
from carev_sat.notation.formula.writing import local_text, with_modulus
from carev_sat.notation.values import Expression, Given, Table
from carev_sat.runtime.errors import FaultError, InputError

TARGETS = tuple(name for name in forms.FORMS if name != "equations")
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
) -> str:
    """The rule as text in the form `to`. For a prime number of states, a formula is the algebraic normal form.

    A form that cannot hold the rule raises `InputError`. `n` is the length of a mask in hex.
    """
    return converted(read_rule(rule, form, states, width, left, n), to)[0]


def target_named(to: str) -> str:
    if (form := forms.form_named(to)) not in TARGETS:
        raise InputError(f"cannot write the rule as {forms.FORMS[form].title}; give --to formula")
    return form


def converted(reading: Reading, to: str) -> tuple[str, dict[str, int]]:
    """The text, and the options that it needs in order to read back as the same rule."""
    rule, to = reading.rule, target_named(to)
    try:
        # A small table over a prime has a normal form however long its formula's expansion is.
        has_normal_form = isinstance(rule, Rule) and is_small_prime(rule.states)
        if to == "formula" and reading.expression and not has_normal_form:
            return _formula_text(reading.expression), {}
        if isinstance(rule, Cells) and to not in forms.LISTS and len(set(rule.rules)) > 1:
            raise InputError("the cells have different rules; give --to cells, or convert each")
        rules = rule.rules if isinstance(rule, Cells) else (as_rule(rule, "it", "give --to formula"),)
        tables = [Table(rule.table, rule.states, rule.width, rule.left) for rule in rules]
        text = forms.module_of(to).write(tables if to in forms.LISTS else tables[0])
        return text, _options_needed(text, to, rules if to in forms.LISTS else rules[:1])
    except InputError as error:
        mend = "" if ";" in str(error) else "; --to table holds any rule of up to 36 states"
        raise InputError(f"cannot write the rule as {forms.FORMS[to].title}: {error}{mend}") from None


def _formula_text(expression: Expression) -> str:
    """The normal form if it is short, or else the formula as it was parsed."""
    if expression.kind != "local":
        return expression.written
    polynomial = expanded(expression.nodes[0], expression.states, _MAX_PRODUCTS)
    if polynomial is not None:
        return with_modulus(local_text(polynomial, expression.width, expression.left), expression.states)
    if is_small_prime(expression.states):
        raise InputError("its normal form passes the limit on the length of a formula")
    return expression.written


def _options_needed(text: str, form: str, rules: tuple[Rule, ...]) -> dict[str, int]:
    """Reading the text back is also its check."""
    shape = {"states": rules[0].states, "width": rules[0].width, "left": rules[0].left}
    for names in ((), ("states",), ("width",), ("left",), ("states", "width"), ("states", "left"), tuple(shape)):
        options: dict[str, Any] = {name: shape[name] for name in names}
        try:
            back = read_quietly(text, form, Given(**options)).rule
            if (back.rules if isinstance(back, Cells) else (as_rule(back, "it", "give --to table"),)) == rules:
                return options
        except InputError:
            if len(names) == len(shape):
                raise
    raise FaultError(f"the text {text} does not read back as the same rule")
