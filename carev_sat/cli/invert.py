"""`carev-sat invert`."""

from typing import Any

import click

from carev_sat import Formula, invert
from carev_sat.cli import options
from carev_sat.cli.rule_file import Answered, rule_file, write_rows
from carev_sat.cli.rule_input import described, rule_forms, take_rule_input
from carev_sat.cli.status import Status
from carev_sat.cli.tables import ResultTable
from carev_sat.cli.terminal import note
from carev_sat.files.rows import RuleLine
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.sizes import parse_shape, parse_size
from carev_sat.notation.values import Given
from carev_sat.results.report import shape_json
from carev_sat.rules.base import AnyRule, as_text, map_of
from carev_sat.rules.reading import Reading, read_quietly
from carev_sat.runtime.errors import ImpossibleError

_COLUMNS = ("rule", "states", "width", "left", "n", "reason")


@click.command(
    "invert",
    epilog=options.example("invert W538556225233 --states 3", 'invert --formula "x ^ rotr(x,19) ^ rotr(x,28)" -n 64'),
)
@rule_forms("[RULE]")
@click.option("--to", metavar="LANGUAGE", help="Print the inverse as a function in c or python.")
@options.size
@options.boundary
@options.file
@options.timeout_for_each
@options.as_json
@options.as_csv
def command(
    to: str | None,
    n: str | None,
    boundary: str,
    file: str | None,
    timeout: float | None,
    as_json: bool,
    as_csv: bool,
    **rest: Any,
) -> Status:
    """Find the narrowest local inverse of a rule, or with -n its inverse on that lattice.

    The answer is a formula, or arguments for the other commands. Exit 1 if there is none.
    """
    given = take_rule_input(rest, boundary)
    size: int | str | None = n
    columns: tuple[str, ...] = _COLUMNS
    if to is not None:
        columns += ("code",)
        if n is not None:
            # Code is for words, which are no grids.
            size = parse_size(n)
    table = ResultTable(columns, from_file=file is not None, as_csv=as_csv, as_json=as_json, abbreviate=False)
    options.check_timeout(timeout)

    def inverted(reading: Reading, size: int | str | None, boundary: str) -> Answered:
        if to is not None:
            return _code_fields(reading, size, boundary, timeout, to), None
        inverse = invert(reading, size, boundary=boundary, timeout=timeout)
        return _fields(inverse, reading, size), inverse

    def answer(reading: Reading, row: RuleLine) -> Answered:
        try:
            return inverted(reading, row.n or size, row.boundary)
        except ImpossibleError as error:
            reason = error.changed(advice="").message.for_the_command()
            return {"rule": None, "inverse_of": reading.rule.to_json(), "reason": reason} | reading.to_json(), None

    if file is not None:
        with rule_file(file, given, boundary, with_sizes=True, n=n) as rows:
            write_rows(table, rows, answer, "rule")
        return table.status
    reading = given.read(n)
    if not table.as_text:
        table.write(*inverted(reading, size, boundary))
    elif to is not None:
        code = _code_fields(reading, size, boundary, timeout, to)["code"]
        note(f"the inverse of {described(reading)}, read back and checked by composition:")
        print(code)
    else:
        _print_inverse(invert(reading, size, boundary=boundary, timeout=timeout), reading, boundary)
    return Status.DONE


def _print_inverse(inverse: AnyRule, reading: Reading, boundary: str) -> None:
    fields = inverse.to_json()
    heading = f"the inverse of {described(reading)}, checked by composition"
    if isinstance(inverse, Formula):
        parts = "equations" if inverse.n else "terms"
        heading += f"; it has {len(inverse.terms):,} {parts}"
    elif "terms" in fields:
        heading += f"; it has {len(fields['terms']):,} terms"
    if "map" in fields and map_of(inverse).fit.sees_the_boundary and is_open(boundary):
        heading += f"; read it with --boundary {boundary}"
    note(f"{heading}:")
    if "formula" in fields or "map" in fields:
        print(as_text(inverse))
    else:
        # A bare table needs its shape. Every other text says all of itself.
        print(f"{inverse} --states {fields['states']} --width {fields['width']} --left {fields['left']}")


def _code_fields(
    reading: Reading, size: int | str | None, boundary: str, timeout: float | None, language: str
) -> dict[str, Any]:
    """The inverse as `code`, beside the fields of the rule that this code reads back as."""
    size = size or reading.map.fit.own_size
    code = invert(reading, size, boundary=boundary, timeout=timeout, to=language)
    # Only Python's text does not say how many bits a word has.
    bits = size if language.lower() == "python" else None
    inverse = read_quietly(code, "code", Given().sized(bits)).rule
    return _fields(inverse, reading, size) | {"code": code}


def _fields(inverse: AnyRule, reading: Reading, n: int | str | None) -> dict[str, Any]:
    fields = inverse.to_json()
    if n is not None:
        fields = fields | shape_json(parse_shape(n))
    if isinstance(inverse, Formula):
        fields = fields | {"terms": list(inverse.terms)}
    return fields | {"inverse_of": reading.rule.to_json()} | reading.to_json()
