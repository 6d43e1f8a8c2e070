"""`carev-sat verify`."""

from functools import partial
from typing import Any

import click

from carev_sat import verify
from carev_sat.cli import options
from carev_sat.cli.rule_input import rule_forms, take_rule_input, with_form
from carev_sat.cli.status import Status, status_of
from carev_sat.cli.terminal import in_colour, note, painted, print_beside, print_json
from carev_sat.notation.sizes import parse_shapes
from carev_sat.results.verdict import Verdict
from carev_sat.rules.reading import Reading
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES
from carev_sat.runtime.output import is_standard_output
from carev_sat.tasks.verify import ENGINES

_MAX_CELLS_MARKED = 500


@click.command(
    "verify",
    epilog=options.example(
        'verify --formula "x0 + (x1+1)*x2" -n 3..12', "verify 211212112020000020102121201 -n 25 --explain"
    ),
)
@rule_forms("[RULE]")
@options.sizes
@options.boundary
@options.file
@click.option(
    "--engine",
    type=click.Choice(ENGINES),
    default="auto",
    help="auto: the tree for a small table, and otherwise the quickest that applies.",
)
@click.option("--cross-check", is_flag=True, help="Ask every engine; exit 4 if they disagree.")
@options.encoding
@options.solver
@click.option(
    "--proof",
    type=click.Path(readable=False),
    metavar="FILE",
    help="With --engine sat: write a DRAT proof of reversibility.",
)
@options.certificate
@click.option("--explain", is_flag=True, help="Give the reason in the paper's terms.")
@click.option("--no-witness", is_flag=True, help="Verdicts only, which is far quicker for a file.")
@options.timeout_for_each
@options.as_json
@options.as_csv
def command(
    sizes: tuple[str, ...],
    boundary: str,
    file: str | None,
    explain: bool,
    no_witness: bool,
    as_json: bool,
    as_csv: bool,
    **settings: Any,
) -> Status:
    """Decide whether a rule is reversible on n cells.

    RULE is a table with f[0] last, an elementary rule from 0 to 255, a Wolfram number such as W1234, or any
    other form that cannot be mistaken, such as {30, 2, 1}, 0x96, 150R, *01 or a formula.
    """
    given = take_rule_input(settings, boundary)
    listed = [n for text in sizes for n in parse_shapes(text)]
    only_size = options.size_for_reading(listed)
    many = file is not None or len(listed) > 1 or any(".." in text for text in sizes)
    proof = settings["proof"]
    certificate = settings["certificate"]
    if (many or as_csv) and (explain or proof is not None or certificate is not None):
        raise InputError("--explain, --proof and --certificate are for one rule at one size, without --csv")
    decide: partial[Verdict] = partial(verify, witness=not no_witness, **settings)
    if many or as_csv:
        from carev_sat.cli.verify_table import VerdictTable

        table = VerdictTable(decide, listed, file is not None, as_csv, as_json)
        if file is not None:
            return table.of_file(file, given, boundary, only_size)
        return table.of_rule(given.read(only_size), boundary, many)
    reading = given.read(only_size)
    verdict = decide(rule=reading, n=only_size, boundary=boundary)
    if is_standard_output(certificate):
        note(with_form(str(verdict), reading, verdict))
    elif as_json:
        print_json(_fields(verdict, explain))
    else:
        print_beside(_text(verdict, reading, explain), proof, comment="c")
    _note_what_was_written(verdict, proof, certificate)
    return status_of(verdict.reversible)


def _fields(verdict: Verdict, explain: bool) -> dict[str, Any]:
    if explain:
        return verdict.to_json() | {"explanation": verdict.explain()}
    return verdict.to_json()


def _text(verdict: Verdict, reading: Reading, explain: bool) -> str:
    text = str(verdict)
    if in_colour():
        text = _with_the_collision_marked(text, verdict)
    text = with_form(text, reading, verdict)
    if explain:
        text += f"\n{verdict.explain()}"
    return text


def _note_what_was_written(verdict: Verdict, proof: str | None, certificate: str | None) -> None:
    if proof is not None:
        if verdict.reversible:
            note("proof written")
        else:
            note("no proof written: only a reversible verdict has one")
    if certificate is not None:
        if verdict.reversible is None:
            note("no certificate written")
        else:
            note("certificate checked and written")


def _with_the_collision_marked(text: str, verdict: Verdict) -> str:
    """The verdict's text with its collision in colour, and a mark under each cell that differs."""
    witness = verdict.witness
    states = verdict.rule.states
    if witness is None or witness.merged_after or verdict.n > _MAX_CELLS_MARKED or states > MAX_STATES:
        return text
    lines = text.split("\n")
    shows_a_digit_for_each_cell = f"  a     {witness.a}" in lines and str(witness.a).isalnum()
    if not shows_a_digit_for_each_cell:
        return text
    heading = next(index for index, line in enumerate(lines) if line.startswith("collision"))
    line_of_a, line_of_b, line_of_image = range(heading + 1, heading + 4)
    indent = len(lines[line_of_a]) - verdict.n
    for index in (line_of_a, line_of_b, line_of_image):
        lines[index] = lines[index][:indent] + painted(lines[index][indent:], states)
    marks = "".join(" " if a == b else "^" for a, b in zip(str(witness.a), str(witness.b), strict=True))
    lines.insert(line_of_image, " " * indent + marks.rstrip())
    return "\n".join(lines)
