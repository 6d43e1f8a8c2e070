"""The list of forms, and telling them apart when the caller names none."""

import re
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from carev_sat.notation import number, table
from carev_sat.notation.digits import narrowed, undecorated, unquoted
from carev_sat.notation.spreadsheets import refuse_exponent
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_TEXT, one_of

_MAX_CELLS_TEXT = 10 * MAX_TEXT
STARS = "*★☆⋆∗✱"
_OPERATORS = r"[+*^&|~⊕∧∨¬·²³⋘⋙]|<<|>>|\b(xor|or|and|not)\b|\\oplus"


class Form(NamedTuple):
    """`module` has `read` and `write`. Text that is no table, and starts as `sign` does, is in this form."""

    module: str
    title: str
    sign: str | None = None


FORMS = {
    "table": Form("table", "a table with f[0] last"),
    "low-first": Form("low_first", "a table with f[0] first"),
    "number": Form("number", "a Wolfram number"),
    "hex": Form("hexadecimal", "a Wolfram number in hex or binary", r"0x[0-9a-f_ ]+$|0b[01_ ]+$"),
    "wolfram": Form("wolfram_language", "a Wolfram Language list"),
    "mcell": Form("mcell", "an MCell rule", r"r[0-9]+\s*,\s*w[0-9a-f]+$"),
    "second-order": Form("second_order", "a second-order rule", r"(rule\s*|w)?[0-9]+\s*r$"),
    "totalistic": Form("totalistic", "a totalistic code"),
    "landscape": Form("landscape", "a landscape", rf"(?=[^{STARS}]*[{STARS}])[-–−01{STARS}\s,;∨|'\"\[\]{{}}()]+$"),
    "formula": Form("formula.form", "a formula", rf"(?=[^a-z]*[a-z]).*({_OPERATORS}|[_\[(]i|x\s*,)"),
    "equations": Form("formula.equations", "equations"),
    "first-degree": Form("first_degree", "first-degree coefficients"),
    "cells": Form("cells", "a list of cell rules", r"cells:|[rw][0-9]{1,3}(\s*[-,]\s*[rw][0-9]{1,3})+$"),
    "mask": Form("mask", "a 90/150 mask"),
}
LISTS = ("cells", "mask")
_WOLFRAM_LIST = r"\{\s*(0|[1-9][0-9]*)\s*,\s*(\{|([2-9]|[1-3][0-9])\s*(\}$|,[^,]*\}$|,\s*\{))"
_TWO_DIMENSIONS = r"b[0-8]*/?s[0-8]*$|s[0-8]*/b[0-8]*$|[0-8]*/[0-8]+$"


def form_named(name: str) -> str:
    return name if name in FORMS else one_of(str(name).replace("_", "-"), "form", FORMS)


def module_of(form: str) -> ModuleType:
    return import_module(f"carev_sat.notation.{FORMS[form].module}")


def read(text: str, form: str | None, given: Given) -> tuple[str, Parsed]:
    """The form that the text is in, and its value."""
    if len(text) > (limit := _MAX_CELLS_TEXT if form == "cells" else MAX_TEXT):
        raise InputError(f"the rule is longer than the limit of {limit:,} characters")
    text = narrowed(text)
    if form is None:
        return _recognised(text, given)
    form = form_named(form)
    return form, module_of(form).read(text, given)


def looks_like_a_rule(text: str) -> bool:
    """Whether a line is data and not a title. A year is neither a table nor an elementary rule."""
    try:
        form, _ = read(text.strip(), None, Given())
    except InputError:
        return False
    return form != "formula" and not undecorated(text).lower().startswith("rule")


def _recognised(text: str, given: Given) -> tuple[str, Parsed]:
    if "{" in text and re.match(_WOLFRAM_LIST, unquoted(text), re.DOTALL):
        return read(text, "wolfram", given)
    if number.is_marked(text, given):
        return "number", number.read(text, given)
    try:
        return "table", table.read(text, given)
    except InputError:
        refuse_exponent(text)
        bare = unquoted(text).lower()
        if re.match(_TWO_DIMENSIONS, bare):
            raise InputError(f"{quoted(text)} is a rule for a grid, and two dimensions are not covered") from None
        for name, form in FORMS.items():
            if form.sign and re.match(form.sign, bare, re.DOTALL):
                return read(text, name, given)
        if number.cannot_be_a_table(bare, given):
            # If it is too large as well, it is more likely a table with a slip.
            with suppress(InputError):
                return "number", number.read(text, given)
        raise
