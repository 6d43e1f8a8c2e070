"""The list of forms, and telling them apart when the caller names none."""

import re
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from carev_sat.circuits.tables import Table
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.tables import TablesMap, table_map
from carev_sat.notation.forms import number, table
from carev_sat.notation.notes import first_on_each_topic
from carev_sat.notation.text.digits import STARS, narrowed, undecorated, unquoted
from carev_sat.notation.text.spreadsheets import refuse_exponent
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, Kind
from carev_sat.runtime.limits import MAX_STATES, MAX_TEXT, one_of, table_length
from carev_sat.runtime.messages import option

_MAX_CELLS_TEXT = 10 * MAX_TEXT
_STAR = rf"([{STARS}]|\\star)"
_OPERATORS = r"[+*^&|~⊕∧∨¬·²³⁻⋘⋙≪≫=←]|<<|>>|<-|\b(xn?or|n?or|n?and|not|mod)\b|\\[a-z]"


class Form(NamedTuple):
    """`module` has `read`, and most have `write`. Text that is no table, and starts as `sign` does, is in this form.

    If the form `has_names` such as x, the echo also says what they were taken for.
    """

    module: str
    title: str
    sign: str | None = None
    has_names: bool = False


FORMS = {
    "table": Form("forms.table", "a table with f[0] last"),
    "low-first": Form("forms.low_first", "a table with f[0] first"),
    "number": Form("forms.number", "a Wolfram number"),
    "hex": Form("forms.hexadecimal", "a Wolfram number in hex or binary", r"0x[0-9a-f_ ]+$|0b[01_ ]+$"),
    "wolfram": Form("forms.wolfram_language", "a Wolfram Language list"),
    "mcell": Form("forms.mcell", "an MCell rule", r"r[0-9]+\s*,\s*w[0-9a-f]+(\s*,\s*h[0-9]+)?$"),
    "second-order": Form("forms.second_order", "a second-order rule", r"(rule\s*|w)?[0-9]+\s*r$"),
    "totalistic": Form("forms.totalistic", "a totalistic code"),
    "landscape": Form("forms.landscape", "a landscape", rf"(?=.*{_STAR})([-–−01\s,;∨|'\"$\[\]{{}}()]|{_STAR})+$"),
    "formula": Form(
        "formula.form", "a formula", rf"(?=[^a-z]*[a-z]).*({_OPERATORS}|[_\[(]i|x\s*,|x[0-9]+\s*-)", has_names=True
    ),
    "equations": Form("formula.equations", "equations"),
    "first-degree": Form("forms.first_degree", "first-degree coefficients"),
    "cells": Form("forms.cells", "a list of cell rules", r"cells:|[rw][0-9]{1,3}(\s*[-,]\s*[rw][0-9]{1,3})+$"),
    "mask": Form("forms.mask", "a 90/150 mask"),
    "block": Form("forms.block", "a block's entries with entry 0 first"),
    "code": Form("code.form", "code", has_names=True),
    "polynomial": Form("forms.polynomial", "a polynomial", has_names=True),
    "life": Form("forms.life", "births and survivals", r"(b[0-9]*/?s[0-9]*|s[0-9]*/?b[0-9]*|[0-8]*/[0-8]+)[vh]?$"),
    "feedback": Form("formula.feedback", "a register's feedback"),
}
ALIASES = {"sbox": "block", "s-box": "block"}
LISTS = ("cells", "mask")
# The forms in which a line break may be mere wrapping.
_JOINING_LINES = ("table", "low-first", "landscape", "mask", "number", "hex")
_WOLFRAM_LIST = r"\{\s*(0|[1-9][0-9]*)\s*,\s*(\{|([2-9]|[1-3][0-9])\s*(\}$|,[^,]*\}$|,\s*\{))"
_NEGATIVE_EXPONENT = r"[a-zA-Z)](\^|\*\*)[{(]?\s*[-−–]\s*[0-9]|⁻"
# A cell with an index, or an operator on bits.
_NO_POLYNOMIAL = r"[a-zA-Z][0-9_\[]|[;&|]|\^="
# A function, two statements and a shift, or a macro: no formula has those.
_SURELY_CODE = (
    r"(?s)\b(def|fn)\s+\w+\s*\(|\w\s*\([^()]*\)\s*\{[^{}]*;|(<<|>>)[^;#]*;\s*[a-z][\w\[\]]*\s*[-+*^|&]?="
    r"|#define\s+\w+(\(|[ \t]+[-0-9(~])"
)
# These count only where the text is no formula.
_MAY_BE_CODE = (
    r"(?s)[-+*^&|%<>]=|\breturn\b|=.*[;\n].*=|\b(u?int[0-9]*(_t)?|let|unsigned|long)\s|\.(wrapping_|rotate[_LR])"
    r"|^\s*[a-z]\w*\s*,[\w\s,]+=[^=]*,"
)
# Equations with a slip in them must not pass for code.
_EQUATIONS = r"(?is)(?!.*(<<|>>|rot|return))(.*[\n;])?\s*y[_\[{]*[0-9]+[\]}]?\s*=[^;\n]*x[_\[{]*[0-9]"
# With a shift and no sum, which papers use for XOR, a constant can only be a word.
_WORD_WITH_A_CONSTANT = r"(?is)(?!.*([-+]|>>>)).*(<<|>>|\b(rot|sh)[lr]\s*\()"
_FOR_A_RULE_A_LINE = "for a rule on each line give " + option("--file")


def form_named(name: str) -> str:
    name = ALIASES.get(str(name).lower(), name)
    if name in FORMS:
        return name
    return one_of(str(name).replace("_", "-"), "form", FORMS)


def module_of(form: str) -> ModuleType:
    return import_module(f"carev_sat.notation.{FORMS[form].module}")


def read(text: str, form: str | None, given: Given) -> Parsed:
    """One map, with the form that its text is in. A formula stays a formula."""
    limit = _MAX_CELLS_TEXT if form == "cells" else MAX_TEXT
    if len(text) > limit:
        raise InputError(f"the rule is longer than the limit of {limit:,} characters")
    text = narrowed(text)
    if form:
        form = form_named(form)
    try:
        found, parsed = _read_as(text, form, given)
    except InputError as error:
        if Kind.SUGGESTS_A_FILE not in error.kind and _has_a_rule_a_line(text, form, given):
            raise error.changed(advice=_FOR_A_RULE_A_LINE) from None
        raise
    notes = parsed.notes
    if found in _JOINING_LINES and _has_a_rule_a_line(text, form, given):
        notes += (Note("lines", "the lines were read as one rule; " + _FOR_A_RULE_A_LINE),)
    return Parsed(parsed.map, first_on_each_topic(notes), parsed.form or found)


def read_table(text: str, form: str | None, given: Given) -> tuple[TablesMap, tuple[Note, ...]]:
    """One local rule as its table, in whatever form it is written."""
    if not text.isalnum() and re.search(r"\sthen\s|∘", text):
        raise InputError("this is several steps, and no Rule", mend="read it with Steps(...)")
    found, notes, _ = read(text, form, given)
    if not isinstance(found, TablesMap):
        return table_map(_tabulated(found)), notes
    if found.fit.own_size:
        raise InputError("this is one rule for each cell, and no Rule", mend="read it with Cells(..., form=...)")
    return found, notes


def _tabulated(found: Map) -> Table:
    from carev_sat.model.maps.formula import FormulaMap
    from carev_sat.model.maps.local_formula import LocalFormulaMap

    if not isinstance(found, FormulaMap):
        mend = "give it to a function, or to Steps([...], form=...)"
        raise InputError("a block, a program or a grid's rule is no Rule", mend=mend)
    if not isinstance(found, LocalFormulaMap):
        raise InputError("shifts and equations make no local rule", mend="read them with Formula(...)")
    if found.has_table and found.states <= MAX_STATES:
        return found.table()
    try:
        table_length(found.states, found.width)
    except InputError as error:
        raise InputError(error.message, mend="a Formula has no such limit") from None
    raise InputError("the formula has too many terms for a table of this size", mend="read it with Formula(...)")


def _read_as(text: str, form: str | None, given: Given) -> tuple[str, Parsed]:
    if form is None:
        return _recognised(text, given)
    if form == "cells":
        return form, module_of(form).read(text, given, read_table)
    return form, module_of(form).read(text, given)


def _has_a_rule_a_line(text: str, form: str | None, given: Given) -> bool:
    """Whether each line may be a rule of its own, to judge by the first two."""
    lines = [line for line in text.splitlines() if undecorated(line)][:2]
    if len(lines) < 2 or form in ("equations", "code") or "=" in text:
        return False
    try:
        for line in lines:
            _read_as(line, form, given._replace(n=None))
    except InputError:
        return False
    return True


def looks_like_a_rule(text: str) -> bool:
    """Whether a line is data and not a title. A year is neither a table nor an elementary rule."""
    try:
        form = read(text.strip(), None, Given()).form
    except InputError:
        return False
    return form not in ("formula", "equations", "code") and not undecorated(text).lower().startswith("rule")


def _recognised(text: str, given: Given) -> tuple[str, Parsed]:
    if "{" in text and re.match(_WOLFRAM_LIST, unquoted(text), re.DOTALL):
        return _read_as(text, "wolfram", given)
    if re.search(_SURELY_CODE, text):
        return _read_as(text, "code", given)
    if re.search(_NEGATIVE_EXPONENT, text) and not re.search(_NO_POLYNOMIAL, _right_side(text)):
        return _read_as(text, "polynomial", given)
    if "/" in text and re.match(FORMS["life"].sign or "", unquoted(text).lower()):
        return _read_as(text, "life", given)
    try:
        return _recognised_as_a_rule(text, given)
    except InputError as error:
        if not _may_be_code(text, given, error):
            raise
    return _read_as(text, "code", given)


def _right_side(text: str) -> str:
    """What follows the last =, or the whole text if it has none."""
    return text.rpartition("=")[2]


def _may_be_code(text: str, given: Given, refusal: InputError) -> bool:
    """Whether to try as code a text that was refused as a rule."""
    if given.usual_states != 2:
        return False
    has_a_constant = Kind.ARITHMETIC_ON_A_WORD in refusal.kind and re.match(_WORD_WITH_A_CONSTANT, text)
    if not (has_a_constant or re.search(_MAY_BE_CODE, text)):
        return False
    return not re.match(_EQUATIONS, text)


def _recognised_as_a_rule(text: str, given: Given) -> tuple[str, Parsed]:
    if number.is_marked(text, given):
        return "number", number.read(text, given)
    try:
        return "table", table.read(text, given)
    except InputError:
        refuse_exponent(text)
        bare = unquoted(text).lower()
        for name, form in FORMS.items():
            if form.sign and re.match(form.sign, bare, re.DOTALL):
                return _read_as(text, name, given)
        if number.cannot_be_a_table(bare, given):
            # If it is too large as well, it is more likely a table with a slip.
            with suppress(InputError):
                return "number", number.read(text, given)
        raise
