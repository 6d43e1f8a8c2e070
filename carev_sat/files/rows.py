"""From records to rules, with an eye for what spreadsheets do to long numbers."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple, TextIO

from carev_sat.files import damage
from carev_sat.files.lines import Record
from carev_sat.files.records import read_records
from carev_sat.notation.boundaries import is_open, parse_boundary
from carev_sat.notation.forms.number import is_bare_number
from carev_sat.notation.recognising import form_named
from carev_sat.notation.sizes import is_a_grid, parse_size, plain_size
from carev_sat.notation.text.digits import narrowed, undecorated
from carev_sat.notation.text.spreadsheets import ZERO_TAIL
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule
from carev_sat.rules.reading import Reading, read_quietly
from carev_sat.rules.rule import Rule
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_MODULUS, MAX_OFFSET, whole_number
from carev_sat.runtime.messages import Text, option

# So many rows of a table are looked at first, for signs of lost zeros.
_ROWS_SURVEYED = 1000
# A whole number, also as a spreadsheet may save it: `3.0`, `3,00` or `3E+00`.
_WHOLE = re.compile(r"(-?[0-9]{1,20})([.,]0+)?([eE]\+0+)?")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,](?P<decimals>[0-9]+))?[eE]\+(?P<exponent>[0-9]{1,4})")
# The tail of `25,0` or `25,00`. With three zeros, the comma groups thousands.
_DECIMAL_COMMA_TAIL = re.compile(r"(?<=[0-9]),0{1,2}$")
# Two numbers side by side, outside braces.
_SEVERAL = re.compile(r"^[^{]*[0-9][\s,]+[0-9]")


class Defaults(NamedTuple):
    """What the options say, for rows that do not say it themselves. `form` is that of the column `rule`."""

    states: int | None = None
    width: int | None = None
    left: int | None = None
    boundary: str = "periodic"
    form: str | None = None
    n: int | str | None = None

    @property
    def given(self) -> Given:
        return Given(self.states, self.width, self.left, None, is_open(self.boundary)).sized(self.n)

    def check(self) -> None:
        """Refuse a bad option once, and not for every row."""
        if self.states is not None:
            whole_number(self.states, "states", 2, MAX_MODULUS)
        if self.width is not None:
            whole_number(self.width, "width", 2, 2 * MAX_OFFSET + 1)
        parse_boundary(self.boundary, self.states or MAX_MODULUS)
        form_named(self.form or "table")


class RuleLine(NamedTuple):
    """One row of a file. `reading` is None just when there is an `error`. `n` is None where it gives no size."""

    line: int
    reading: Reading | None
    n: int | str | None = None
    boundary: str = "periodic"
    error: Text = ""

    @property
    def rule(self) -> AnyRule | None:
        return self.reading.rule if self.reading else None

    def checked_reading(self) -> Reading:
        """The reading. A row that has none raises its error."""
        if self.reading is None:
            raise InputError(self.error)
        return self.reading


class RuleFile:
    """A file's records, and the way to read each as a row. `on_note` gets each topic's first note and its line."""

    def __init__(
        self,
        text: TextIO,
        defaults: Defaults,
        with_sizes: bool,
        on_note: Callable[[int, Text], None] | None = None,
        completed: Callable[[Reading], Reading] = lambda reading: reading,
    ) -> None:
        """`completed` adds any further steps to each row's rule. Without `with_sizes`, only a mask reads its n."""
        if defaults.form:
            defaults = defaults._replace(form=form_named(defaults.form))
        self._defaults = defaults
        self._with_sizes = with_sizes
        self._on_note = on_note
        self._completed = completed
        self._noted_topics: set[str] = set()

        layout, records = read_records(text, defaults.form)
        # A list may have been copied out of a spreadsheet, but JSON is written by programs.
        self._may_be_damaged = layout != "json"
        if layout == "table":
            first = list(islice(records, _ROWS_SURVEYED))
            self._doubtful_lengths = damage.doubtful_lengths(first)
        else:
            first = list(islice(records, 1))
            self._doubtful_lengths = frozenset()
        self.is_empty = not first
        self.records: Iterator[Record] = chain(first, records)

    def __iter__(self) -> Iterator[RuleLine]:
        return map(self.row, self.records)

    def row(self, record: Record) -> RuleLine:
        line, values = record
        if isinstance(values, InputError):
            return RuleLine(line, None, error=values.message)
        rule, size, states, width, left, boundary, cells, formula, whole_map = values
        try:
            settings = _with_own_values(self._defaults, states, width, left, boundary)
            n = None
            if size and (self._with_sizes or settings.form == "mask"):
                n = _size(size)
                settings = settings._replace(n=n)
            reading = self._completed(self._reading(rule, cells, formula, whole_map, settings))
            boundary = _boundary(settings.boundary, reading.map.states)
        except InputError as error:
            return RuleLine(line, None, error=error.message)
        for topic, text in reading.notes:
            if self._on_note and topic not in self._noted_topics:
                self._noted_topics.add(topic)
                self._on_note(line, text)
        return RuleLine(line, reading, n, boundary)

    def _reading(self, rule: str, cells: str, formula: str, whole_map: str, settings: Defaults) -> Reading:
        """Read the column that holds the rule. Our own output fills several, so `rule` goes first and `map` last."""
        if rule:
            return self._undamaged(rule, settings)
        if cells and formula:
            raise InputError("the row has both cells and a formula", mend="keep one")
        if cells and settings.form in ("mask", "first-degree"):
            return self._undamaged(cells, settings)
        if cells:
            return read_quietly(cells.removeprefix("="), "cells", settings.given._replace(n=None))
        if formula:
            return read_quietly(formula.removeprefix("="), "formula", settings.given._replace(n=None))
        if whole_map:
            return read_quietly(whole_map, None, settings.given)
        raise InputError("the row has no rule")

    def _undamaged(self, text: str, settings: Defaults) -> Reading:
        """Read a rule that a spreadsheet may have taken for a number, and refuse it if that may have changed it."""
        if not text.isalnum():
            text = damage.without_marks(text)
            _refuse_several_numbers(text, settings.form)
        given = settings.given
        reading = read_quietly(text, settings.form, given)
        if self._may_be_damaged and reading.form in ("number", "mask"):
            damage.refuse_a_damaged_number(text, reading.form, given.n)
        may_be_meant_as_a_table = reading.form in ("table", "low-first", "number") and settings.form != "number"
        if may_be_meant_as_a_table and isinstance(reading.rule, Rule):
            if self._may_be_damaged:
                damage.refuse_a_rounded_table(text, reading.rule)
            if len(text) in self._doubtful_lengths:
                damage.refuse_a_table_cut_short(text, has_a_width=settings.width is not None)
        return reading


def likeness(values: tuple[str, ...]) -> object:
    """Equal for records that read alike but for their tables' digits, or None if the text needs a closer look.

    A table's shape follows from its length and its largest digit. Up to 4 digits, or many zeros at the end, may be
    the work of a spreadsheet.
    """
    text = values[0]
    if len(text) > 4 and text.isascii() and text.isdecimal() and not text.endswith(ZERO_TAIL):
        return len(text), max(text), values[1:]
    return None


def _refuse_several_numbers(text: str, form: str | None) -> None:
    """`4,5` would read as rule 45."""
    if form in (None, "number") and is_bare_number(undecorated(text)) and _SEVERAL.search(text):
        raise InputError(
            f"{quoted(text)} may be one number or several",
            mend="for columns, add a header such as rule,n; for one rule a cell, give " + option("--as", "cells"),
        )


# The rows of a file repeat a few values in their other columns, so these functions remember them.


@lru_cache(maxsize=256)
def _with_own_values(defaults: Defaults, states: str, width: str, left: str, boundary: str) -> Defaults:
    return defaults._replace(
        states=_number(states, "states", defaults.states),
        width=_number(width, "width", defaults.width),
        left=_number(left, "left", defaults.left),
        boundary=boundary or defaults.boundary,
    )


def _number(text: str, name: str, default: int | None) -> int | None:
    if not text:
        return default
    match = _WHOLE.fullmatch(narrowed(text))
    if not match:
        raise InputError(f"{name} must be a whole number, not {quoted(text)}")
    return int(match[1])


@lru_cache(maxsize=256)
def _boundary(text: str, states: int) -> str:
    return str(parse_boundary(text, states))


@lru_cache(maxsize=4096)
def _size(text: str) -> int | str:
    if is_a_grid(text):
        return plain_size(text)
    scientific = _SCIENTIFIC.fullmatch(text)
    if not scientific:
        return parse_size(_DECIMAL_COMMA_TAIL.sub("", text))
    # 1.001E+03 shows every digit, and 1E+18 does not.
    if len(scientific["decimals"] or "") < int(scientific["exponent"]):
        cause = f"n = {quoted(text)} may have been rounded by a spreadsheet"
        raise InputError(cause, mend="write it in full, or as 10^18")
    return parse_size(text.replace(",", "."))
