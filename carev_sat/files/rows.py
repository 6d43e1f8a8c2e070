"""From records to rules, with an eye for what spreadsheets do to long numbers."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple, TextIO

from carev_sat.files.records import Record, read_records
from carev_sat.notation.boundaries import is_open, parse_boundary
from carev_sat.notation.forms.number import is_bare_number
from carev_sat.notation.recognising import form_named
from carev_sat.notation.sizes import is_a_grid, parse_size, plain_size
from carev_sat.notation.text.digits import narrowed, undecorated
from carev_sat.notation.text.spreadsheets import SPREADSHEET_DIGITS, ZERO_TAIL, looks_rounded
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule
from carev_sat.rules.reading import Reading, read_quietly
from carev_sat.rules.rule import Rule
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_MODULUS, MAX_OFFSET, whole_number
from carev_sat.runtime.messages import for_the_command

_ROWS_SURVEYED = 1000
_AS_TEXT = "enter it again in a column formatted as text"
_WHOLE = re.compile(r"(-?[0-9]{1,20})([.,]0+)?([eE]\+0+)?")
_SEVERAL = re.compile(r"^[^{]*[0-9][\s,]+[0-9]")
_FLOAT_TAIL = re.compile(r"(?<=[0-9])\.0+$")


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
        whole_number(2 if self.states is None else self.states, "states", 2, MAX_MODULUS)
        whole_number(2 if self.width is None else self.width, "width", 2, 2 * MAX_OFFSET + 1)
        parse_boundary(self.boundary, self.states or MAX_MODULUS)
        form_named(self.form or "table")


class RuleLine(NamedTuple):
    """`reading` is None just when there is an `error`. `n` is None where the row gives no size."""

    line: int
    reading: Reading | None
    n: int | str | None = None
    boundary: str = "periodic"
    error: str | None = None

    @property
    def rule(self) -> AnyRule | None:
        return self.reading.rule if self.reading else None


class RuleFile:
    """A file's records, and the way to read each as a row. `on_note` gets each topic's first note and its line."""

    def __init__(
        self,
        text: TextIO,
        defaults: Defaults,
        with_sizes: bool,
        on_note: Callable[[int, str], None] | None = None,
        completed: Callable[[Reading], Reading] = lambda reading: reading,
    ) -> None:
        """`completed` adds any further steps to each row's rule."""
        self._completed = completed
        self._defaults = defaults._replace(form=defaults.form and form_named(defaults.form))
        layout, records = read_records(text, self._defaults.form)
        first = list(islice(records, _ROWS_SURVEYED if layout == "table" else 1))
        self.is_empty = not first
        self.records: Iterator[Record] = chain(first, records)
        self._with_sizes, self._typed, self._on_note = with_sizes, layout != "json", on_note
        self._doubtful = _doubtful_lengths(first if layout == "table" else [])
        self._noted: set[str] = set()

    def __iter__(self) -> Iterator[RuleLine]:
        return map(self.row, self.records)

    def row(self, record: Record) -> RuleLine:
        line, values = record
        try:
            if isinstance(values, InputError):
                raise values
            shape = _shape(values[2:6], self._defaults)
            n = _size(values[1]) if values[1] and (self._with_sizes or shape.form == "mask") else None
            reading = self._completed(self._reading(values, shape if n is None else shape._replace(n=n)))
            boundary = _boundary(shape.boundary, reading.map.states)
        except InputError as error:
            return RuleLine(line, None, error=str(error))
        for topic, text in reading.notes:
            if self._on_note and topic not in self._noted:
                self._noted.add(topic)
                self._on_note(line, for_the_command(text))
        return RuleLine(line, reading, n, boundary)

    def _reading(self, values: tuple[str, ...], shape: Defaults) -> Reading:
        rule, cells, formula, held = values[0], *values[6:]
        if rule:
            return _rule(rule, shape, self._typed, self._doubtful)
        if held and not (cells or formula):
            return read_quietly(held, None, shape.given)
        if cells and formula:
            raise InputError("the row has both cells and a formula; keep one")
        if not (cells or formula):
            raise InputError("the row has no rule")
        if cells and shape.form in ("mask", "first-degree"):
            return _rule(cells, shape, self._typed, self._doubtful)
        text = (cells or formula).removeprefix("=")
        return read_quietly(text, "cells" if cells else "formula", shape.given._replace(n=None))


def likeness(values: tuple[str, ...]) -> object:
    """Equal for records that read alike but for their tables' digits, or None if the text needs a closer look."""
    text = values[0]
    if len(text) > 4 and text.isascii() and text.isdecimal() and not text.endswith(ZERO_TAIL):
        return len(text), max(text), values[1:]
    return None


def _rule(text: str, shape: Defaults, typed: bool, short_is_doubtful: frozenset[int]) -> Reading:
    if not text.isalnum():
        # ="0011" and '0011 are how a spreadsheet is told to keep text, and 45.0 is how it may save a number.
        text = text.removeprefix("=")
        # A lone quote at the end stays, as it may be the prime of a formula.
        text = _FLOAT_TAIL.sub("", text.strip("\"'") if text[:1] in ('"', "'") else text)
        if shape.form in (None, "number") and is_bare_number(undecorated(text)) and _SEVERAL.search(text):
            raise InputError(
                f"{quoted(text)} may be one number or several; for columns, add a header such as rule,n; "
                "for one rule a cell, give --as cells"
            )
    reading = read_quietly(text, shape.form, shape.given)
    rule = reading.rule
    if typed and text.isdecimal() and text[0] != "0":
        if reading.form == "number" and len(text.rstrip("0")) <= SPREADSHEET_DIGITS < len(text) - 2:
            raise _rounded(text)
        if reading.form == "mask" and (shape.given.n or 0) > len(text):
            raise InputError(f"the mask {quoted(text)} is shorter than n, so leading zeros may be lost; {_AS_TEXT}")
        if reading.form == "mask" and looks_rounded(text, 2):
            raise _rounded(text)
    if not isinstance(rule, Rule) or reading.form not in ("table", "low-first", "number") or shape.form == "number":
        return reading
    if typed and looks_rounded(text, rule.states) and len(text) == len(rule.table):
        raise _rounded(text)
    doubtful = len(text) in short_is_doubtful and text[0] == "1" and not text.strip("01")
    if doubtful and (len(text) < 4 or shape.width is None):
        raise InputError(
            f"{text} may be a table whose leading zeros a spreadsheet dropped; {_AS_TEXT}, "
            + (f"or write W{text} for the Wolfram number" if len(text) < 4 else "or give its width")
        )
    return reading


def _rounded(text: str) -> InputError:
    return InputError(
        f"{quoted(text)} has only zeros after its 15th digit, as when a spreadsheet rounds a number; "
        f"{_AS_TEXT}, or if the zeros are meant, write it with an underscore"
    )


def _doubtful_lengths(records: list[Record]) -> frozenset[int]:
    """The lengths at which a string of 0s and 1s, readable as it stands, may be a binary table cut short."""
    texts = [values[0] for _, values in records if not isinstance(values, InputError) and values[0].isdecimal()]
    if any(len(text) > 1 and text[0] == "0" for text in texts):
        return frozenset()
    has_tables = any(len(text) > 4 and not text.strip("01") for text in texts)
    has_numbers = any(is_bare_number(text) and text.strip("01") for text in texts)
    return frozenset([1, 2, 3, 4] if has_tables and not has_numbers else [4] if has_tables or len(texts) == 1 else [])


@lru_cache(maxsize=256)
def _shape(values: tuple[str, ...], defaults: Defaults) -> Defaults:
    numbers = []
    for name, text, default in zip(("states", "width", "left"), values, defaults[:3], strict=False):
        match = _WHOLE.fullmatch(narrowed(text))
        if text and not match:
            raise InputError(f"{name} must be a whole number, not {quoted(text)}")
        numbers.append(int(match[1]) if match else default)
    return Defaults(numbers[0], numbers[1], numbers[2], values[3] or defaults.boundary, *defaults[4:])


@lru_cache(maxsize=256)
def _boundary(text: str, states: int) -> str:
    return str(parse_boundary(text, states))


@lru_cache(maxsize=4096)
def _size(text: str) -> int | str:
    if is_a_grid(text):
        return plain_size(text)
    scientific = re.fullmatch(r"[0-9](?:[.,]([0-9]+))?[eE]\+([0-9]{1,4})", text)
    if scientific and len(scientific[1] or "") < int(scientific[2]):
        raise InputError(f"n = {quoted(text)} may have been rounded by a spreadsheet; write it in full, or as 10^18")
    return parse_size(text.replace(",", ".") if scientific else re.sub(r"(?<=[0-9]),0{1,2}$", "", text))
