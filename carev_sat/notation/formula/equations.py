"""A map with one equation for each output cell, as in `y0 = x0 + x1*x2`, on its own line or before a semicolon."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from carev_sat.circuits.circuit import Circuit
from carev_sat.model.maps.equations import EquationsMap
from carev_sat.notation.expressions.syntax import Chain, Expression
from carev_sat.notation.formula import naming
from carev_sat.notation.formula.heads import Head, head_of
from carev_sat.notation.formula.local import case_notes, time_notes
from carev_sat.notation.formula.parser import body_of
from carev_sat.notation.formula.statements import Statement, statements_of, states_of
from carev_sat.notation.formula.syntax import meaning, written
from carev_sat.notation.formula.tokens import Source, tokenized
from carev_sat.notation.formula.writing import with_modulus
from carev_sat.notation.values import Given, Note, Parsed
from carev_sat.runtime.errors import InputError, Kind
from carev_sat.runtime.messages import option

MAX_EQUATIONS = 2**14
MAX_LENGTH = 10**6


def read(text: str, given: Given) -> Parsed:
    check_length(text)
    source = tokenized(text)
    notes: list[Note] = []
    return read_statements(source, statements_of(source, one_a_line=True, notes=notes), given, notes)


def check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the text is longer than the limit of {MAX_LENGTH:,} characters")


def read_statements(source: Source, statements: list[Statement], given: Given, notes: list[Note]) -> Parsed:
    naming.refuse_a_window(given, "equations have")
    if not statements:
        raise InputError("there are no equations", mend="write one for each cell, as in y0 = x0 + x1*x2")
    system = _System(source, states_of(statements, given), notes)
    for statement in statements:
        try:
            if (statement.head is None) != (statements[0].head is None):
                raise InputError("some lines name their cell and some do not", mend="name each, or join a line with +")
            system.add(statement)
        except InputError as error:
            if Kind.HAS_ITS_PLACE in error.kind and source.has_lines:
                raise
            raise error.within(f"line {source.line(statement.first)}") from None
    found = system.as_a_map()
    given.confirm("the list of equations", n=len(found.circuit.outputs))
    return Parsed(found, tuple(notes))


def map_of_text(text: str, states: int) -> EquationsMap:
    return cast(EquationsMap, read(text, Given(states)).map)


def write(sides: Sequence[str]) -> str:
    return "; ".join(f"y{cell} = {side}" for cell, side in enumerate(sides))


class _System:
    """The equations that have been read so far."""

    def __init__(self, source: Source, states: int, notes: list[Note]) -> None:
        self._source = source
        self._states = states
        self._notes = notes
        self._texts: list[str] = []
        # For each cell as it is numbered in the text: the terms of its sum, and the cells that those read.
        self._terms: dict[int, list[Expression]] = {}
        self._reads: dict[int, set[int]] = {}
        # The number of the cell that each label stands for.
        self._numbers: dict[str, int] = {}
        self._input_letters: set[str] = set()
        self._output_names: set[str] = set()

    def add(self, statement: Statement) -> None:
        if len(self._terms) >= MAX_EQUATIONS:
            raise InputError(f"there are more equations than the limit of {MAX_EQUATIONS:,}")
        head = head_of(self._source, statement.head)
        body = body_of(self._source, statement.body, self._states)
        names = {each.name for each in body.references}
        if body.moves or any(name.style != "index" for name in names):
            raise InputError(
                "an equation names each cell by its number, as in y0 = x0 + x1*x2",
                mend="for a rule on each line give " + option("--file") + ", or for words " + option("--as", "code"),
                kind=Kind.SUGGESTS_A_FILE,
            )
        if statement.head is None:
            row, cell = "y", len(self._terms)
            text = f"y{cell} = {statement.text}"
        else:
            row, cell = _row_and_cell(head)
            text = statement.text
        self._check_rows({name.letter for name in names}, row)
        self._check_update(statement, cell)
        self._terms.setdefault(cell, []).append(body.syntax)
        self._reads.setdefault(cell, set()).update(name.number for name in names)
        self._numbers.update((name.label, name.number) for name in names)
        self._notes += [*body.notes, *time_notes(self._source, head, body), *case_notes(body)]
        self._texts.append(text)

    def as_a_map(self) -> EquationsMap:
        cells = self._cells()
        places = {label: number - cells.start for label, number in self._numbers.items()}
        sums = [_sum_of(self._terms[cell]) for cell in cells]
        text = write([written(each, lambda label: f"x{places[label]}") for each in sums])
        circuit = Circuit(meaning(each, places, self._states) for each in sums)
        return EquationsMap("; ".join(self._texts), with_modulus(text, self._states), self._states, circuit)

    def _cells(self) -> range:
        """The numbers of the cells, from 0 or from 1. Each must have an equation, and no other cell may be read."""
        n = len(self._terms)
        counts_from_one = 0 not in self._terms and n in self._terms
        cells = range(1, n + 1) if counts_from_one else range(n)
        for cell in cells:
            if cell not in self._terms:
                raise InputError(f"there is no equation for cell {cell}", mend="give one for each cell")
        for cell in cells:
            outside = [number for number in self._reads[cell] if number not in cells]
            if outside:
                raise InputError(
                    f"the equation for cell {cell} reads cell {min(outside)}, "
                    f"but the cells are {cells[0]} to {cells[-1]}"
                )
        return cells

    def _check_rows(self, input_letters: set[str], output_name: str) -> None:
        self._input_letters |= input_letters
        self._output_names.add(output_name)
        if len(self._output_names) > 1:
            raise InputError("the left sides name more than one row", mend="use one letter, and no temporaries")
        if len(self._input_letters) > 1 or self._input_letters & self._output_names:
            raise InputError("the right sides must read one row, and the left sides name another, as x and y")

    def _check_update(self, statement: Statement, cell: int) -> None:
        """`+=` adds to an equation above, and for two states so does `^=`."""
        update = statement.update
        if update is None:
            if cell in self._terms:
                raise InputError(f"cell {cell} has two equations", mend="give it one")
            return
        adds = update.kind == "+" or (self._states == 2 and update.kind in ("^", "⊕"))
        if not adds:
            raise self._source.error(update, "cannot update a cell", "write = or +=")
        if cell not in self._terms:
            raise InputError(f"cell {cell} has no equation to add to", mend="give it one")


def _row_and_cell(head: Head) -> tuple[str, int]:
    """The name and the number in a head such as `y3`."""
    is_one_cell = len(head.words) == len(head.indices) == 1 and not (head.arguments or head.raised)
    if not is_one_cell or head.indices[0].counter or head.indices[0].is_signed:
        mend = "for statements on words give " + option("--as", "code")
        raise InputError("the left side must name one cell, as in y0 =", mend=mend)
    return head.words[0], head.indices[0].number


def _sum_of(terms: list[Expression]) -> Expression:
    first, *rest = terms
    if not rest:
        return first
    return Chain(first, [("+", term) for term in rest])
