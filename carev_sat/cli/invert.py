"""`carev-sat invert`."""

from typing import Any

import click

from carev_sat import Formula, invert
from carev_sat.cli import options
from carev_sat.cli.rule_file import Answered, rule_file, write_rows
from carev_sat.cli.rule_input import described, rule_forms, take_rule_input
from carev_sat.cli.status import Status
from carev_sat.cli.tables import ResultTable
from carev_sat.cli.terminal import note, print_json
from carev_sat.files.rows import RuleLine
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.sizes import parse_shape, parse_size
from carev_sat.notation.values import Given
from carev_sat.results.report import shape_json
from carev_sat.rules.base import AnyRule, as_text, map_of
from carev_sat.rules.reading import Reading, read_quietly
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import ImpossibleError

_COLUMNS = ("line", "rule", "states", "width", "left", "n", "reason")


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
    given, size = take_rule_input(rest, boundary), None if n is None or to is None else parse_size(n)
    columns = _COLUMNS if to is None else (*_COLUMNS, "code")
    table = ResultTable(columns[file is None :], as_csv, as_json, abbreviate=False)
    Deadline(timeout)

    def as_code(reading: Reading, row: RuleLine) -> Answered:
        code = invert(reading, row.n, boundary=row.boundary, timeout=timeout, to=to)
        # Only Python's text does not say how many bits a word has.
        bits = row.n if str(to).lower() == "python" else None
        inverse = read_quietly(code, "code", Given().sized(bits)).rule
        return _fields(inverse, reading, row.n) | {"code": code}, None

    def answer(reading: Reading, row: RuleLine) -> Answered:
        try:
            if to is not None:
                return as_code(reading, row._replace(n=row.n or size or reading.map.fit.own_size))
            inverse = invert(reading, row.n or n, boundary=row.boundary, timeout=timeout)
        except ImpossibleError as error:
            fields = {"rule": None, "inverse_of": reading.rule.to_json(), "reason": str(error).partition("\n")[0]}
            return fields | reading.to_json(), None
        return _fields(inverse, reading, row.n or n), inverse

    if file is not None:
        with rule_file(file, given, boundary, with_sizes=True, n=n) as rows:
            write_rows(table, rows, answer, "rule")
        return table.status
    reading, _ = given.read(n=n)
    if to is not None:
        fields, _ = as_code(reading, RuleLine(0, reading, size or reading.map.fit.own_size, boundary))
        if as_json or as_csv:
            table.write(fields)
        else:
            note(f"the inverse of {described(reading)}, read back and checked by composition:")
            print(fields["code"])
        return Status.DONE
    inverse = invert(reading, n, boundary=boundary, timeout=timeout)
    if as_json:
        print_json(_fields(inverse, reading, n))
    elif as_csv:
        table.write(_fields(inverse, reading, n), inverse)
    else:
        fields = inverse.to_json()
        needs_boundary = "map" in fields and map_of(inverse).fit.sees_the_boundary and is_open(boundary)
        where = f"; read it with --boundary {boundary}" if needs_boundary else ""
        note(f"the inverse of {described(reading)}, checked by composition{_count_of_parts(inverse, fields)}{where}:")
        # A bare table needs its shape. Every other text says all of itself.
        shape = "".join(f" --{name} {fields[name]}" for name in ("states", "width", "left"))
        print(as_text(inverse) if "formula" in fields or "map" in fields else f"{inverse}{shape}")
    return Status.DONE


def _count_of_parts(inverse: AnyRule, fields: dict[str, Any]) -> str:
    if isinstance(inverse, Formula):
        return f"; it has {len(inverse.terms):,} {'equations' if inverse.n else 'terms'}"
    return f"; it has {len(fields['terms']):,} terms" if "terms" in fields else ""


def _fields(inverse: AnyRule, reading: Reading, n: int | str | None) -> dict[str, Any]:
    fields = inverse.to_json() | ({} if n is None else shape_json(parse_shape(n)))
    if isinstance(inverse, Formula):
        fields["terms"] = list(inverse.terms)
    return fields | {"inverse_of": reading.rule.to_json()} | reading.to_json()
