"""A map with one equation for each output cell, as in `y0 = x0 + x1*x2`, on its own line or before a semicolon."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from carev_sat.circuits.circuit import Circuit
from carev_sat.model.maps.equations import EquationsMap
from carev_sat.notation.formula.heads import head_of
from carev_sat.notation.formula.local import case_notes, time_notes
from carev_sat.notation.formula.parser import body_of
from carev_sat.notation.formula.statements import Statement, statements_of, states_of
from carev_sat.notation.formula.syntax import Chain, Syntax, meaning, written
from carev_sat.notation.formula.tokens import Source, tokenized
from carev_sat.notation.formula.writing import with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError

MAX_EQUATIONS = 2**14
MAX_LENGTH = 10**6


def read(text: str, given: Given) -> Parsed:
    check_length(text)
    source, notes = tokenized(text), list[Note]()
    return read_statements(source, statements_of(source, one_a_line=True, notes=notes), given, notes)


def check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the text is longer than the limit of {MAX_LENGTH:,} characters")


def read_statements(source: Source, statements: list[Statement], given: Given, notes: list[Note]) -> Parsed:
    if given.width is not None or given.left is not None:
        raise InputError("equations have no --width or --left; leave them out")
    if not statements:
        raise InputError("there are no equations; write one for each cell, as in y0 = x0 + x1*x2")
    system = _System(source, states_of(statements, given), notes)
    for statement in statements:
        try:
            if (statement.head is None) != (statements[0].head is None):
                raise InputError("some lines name their cell and some do not; name each, or join a line with +")
            system.add(statement)
        except InputError as error:
            has_its_line = "line " in str(error).partition(";")[0]
            raise InputError(str(error) if has_its_line else f"line {source.line(statement.first)}: {error}") from None
    expression = system.expression()
    given.confirm("the list of equations", n=len(expression.circuit.outputs))
    return Parsed(expression, tuple(notes))


def map_of_text(text: str, states: int) -> EquationsMap:
    return cast(EquationsMap, read(text, Given(states)).map)


def write(sides: Sequence[str]) -> str:
    return "; ".join(f"y{cell} = {side}" for cell, side in enumerate(sides))


class _System:
    def __init__(self, source: Source, states: int, notes: list[Note]) -> None:
        self._source, self._states, self._notes = source, states, notes
        self._texts: list[str] = []
        # For each cell as it is numbered in the text: the terms of its sum, and the cells that those read.
        self._terms: dict[int, list[Syntax]] = {}
        self._reads: dict[int, set[int]] = {}
        self._input_letters: set[str] = set()
        self._output_names: set[str] = set()

    def add(self, statement: Statement) -> None:
        if len(self._terms) >= MAX_EQUATIONS:
            raise InputError(f"there are more equations than the limit of {MAX_EQUATIONS:,}")
        head, body = head_of(self._source, statement.head), body_of(self._source, statement.body, self._states)
        names = {each.name for each in body.references}
        if body.moves or any(name.style != "index" for name in names):
            raise InputError(
                "an equation names each cell by its number, as in y0 = x0 + x1*x2; "
                "for a rule on each line give --file, or for words --as code"
            )
        cell, row = len(self._terms), "y"
        if statement.head is not None:
            is_one_cell = len(head.words) == len(head.indices) == 1 and not (head.arguments or head.raised)
            if not is_one_cell or head.indices[0].counter or head.indices[0].is_signed:
                raise InputError("the left side must name one cell, as in y0 =; for statements on words give --as code")
            cell, row = head.indices[0].number, head.words[0]
        self._check_rows({name.letter for name in names}, row)
        self._check_update(statement, cell)
        self._terms.setdefault(cell, []).append(body.syntax)
        self._reads.setdefault(cell, set()).update(name.number for name in names)
        self._notes += [*body.notes, *time_notes(self._source, head, body), *case_notes(body)]
        self._texts.append(statement.text if statement.head is not None else f"y{cell} = {statement.text}")

    def expression(self) -> EquationsMap:
        n = len(self._terms)
        first = int(0 not in self._terms and n in self._terms)
        cells = range(first, first + n)
        if missing := [cell for cell in cells if cell not in self._terms]:
            raise InputError(f"there is no equation for cell {missing[0]}; give one for each cell")
        for cell in cells:
            if outside := sorted(self._reads[cell].difference(cells)):
                raise InputError(
                    f"the equation for cell {cell} reads cell {outside[0]}, but the cells are {first} to {cells[-1]}"
                )
        sums = [Chain("+", terms) if len(terms := self._terms[cell]) > 1 else terms[0] for cell in cells]
        text = write([written(each, lambda name: f"x{name.number - first}") for each in sums])
        circuit = Circuit(meaning(each, lambda name: name.number - first, self._states) for each in sums)
        return EquationsMap("; ".join(self._texts), with_modulus(text, self._states), self._states, circuit)

    def _check_rows(self, input_letters: set[str], output_name: str) -> None:
        self._input_letters |= input_letters
        self._output_names.add(output_name)
        if len(self._output_names) > 1:
            raise InputError("the left sides name more than one row; use one letter, and no temporaries")
        if len(self._input_letters) > 1 or self._input_letters & self._output_names:
            raise InputError("the right sides must read one row, and the left sides name another, as x and y")

    def _check_update(self, statement: Statement, cell: int) -> None:
        """`+=` adds to an equation above, and for two states so does `^=`."""
        update = statement.update
        if update and update.kind not in ("+", *(("^", "⊕") if self._states == 2 else ())):
            raise self._source.error(update, "cannot update a cell; write = or +=")
        if bool(update) != (cell in self._terms):
            raise InputError(f"cell {cell} has {'no equation to add to' if update else 'two equations'}; give it one")
