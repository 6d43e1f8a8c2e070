"""A formula: a local rule over named cells, a map of one word x, or several equations."""

from __future__ import annotations

from carev_sat.circuits.tables import Table
from carev_sat.notation.formula import equations, grid, local, word
from carev_sat.notation.formula.heads import head_of
from carev_sat.notation.formula.parser import body_of, moves_a_word
from carev_sat.notation.formula.statements import Statement, statements_of, states_of
from carev_sat.notation.formula.tokens import Source, tokenized
from carev_sat.notation.formula.writing import table_text
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, Kind
from carev_sat.runtime.messages import option

MAX_LENGTH = 100_000


def read(text: str, given: Given) -> Parsed:
    equations.check_length(text)
    source = tokenized(text)
    notes: list[Note] = []
    statements = statements_of(source, one_a_line=False, notes=notes)
    if not statements:
        raise InputError("the formula is empty")
    if len(statements) > 1:
        _check_they_are_equations(source, statements)
        return equations.read_statements(source, statements, given, notes)._replace(form="equations")
    (statement,) = statements
    if len(statement.text) > MAX_LENGTH:
        raise InputError(f"the formula is longer than the limit of {MAX_LENGTH:,} characters")
    if statement.update and moves_a_word([statement.update]):
        raise source.error(statement.update, "shifts in place", "write x << 3, or give " + option("--as", "code"))
    states = states_of(statements, given)
    head = head_of(source, statement.head)
    body = body_of(source, statement.body, states, may_be_a_grid=True)
    if any(each.name.style == "grid" for each in body.references):
        parsed = grid.read(source, statement, head, body, states, given)
    elif body.moves:
        parsed = word.read(source, statement, head, body, given)
    else:
        parsed = local.read(source, statement, head, body, states, given)
    return parsed._replace(notes=(*notes, *parsed.notes))


def write(table: Table) -> str:
    return table_text(table)


def _check_they_are_equations(source: Source, statements: list[Statement]) -> None:
    second = f"a second statement starts at {source.place(statements[1].first)}"
    if all(statement.head is None for statement in statements):
        as_rules = "for a rule on each line give " + option("--file")
        as_equations = "for an equation on each give " + option("--as", "equations")
        raise InputError(
            second,
            mend=as_rules + ", " + as_equations + ", or end the line above with an operator",
            kind=Kind.SUGGESTS_A_FILE,
        )
    if any(moves_a_word(statement.body) for statement in statements):
        as_code = "for statements in sequence give " + option("--as", "code")
        raise InputError(
            second, mend=as_code + ", or for a rule on each line " + option("--file"), kind=Kind.SUGGESTS_A_FILE
        )
