"""A map with one equation for each output cell, as in `y0 = x0 + x1*x2`, on its own line or before a semicolon."""

import re
from collections.abc import Sequence
from typing import cast

from carev_sat.notation.digits import unquoted
from carev_sat.notation.formula.form import body_tokens
from carev_sat.notation.formula.nodes import Node, combined, places, renumbered
from carev_sat.notation.formula.parser import Parser
from carev_sat.notation.formula.tokens import tokens_of
from carev_sat.notation.values import Expression, Given, Parsed
from carev_sat.runtime.errors import InputError, quoted

MAX_EQUATIONS = 2**14
MAX_LENGTH = 10**6


def read(text: str, given: Given) -> Parsed:
    if given.width is not None or given.left is not None:
        raise InputError("equations have no --width or --left; leave them out")
    if len(text) > MAX_LENGTH:
        raise InputError(f"the equations are longer than the limit of {MAX_LENGTH:,} characters")
    system = _System(given)
    for number, line in enumerate(text.splitlines(), 1):
        for statement in filter(None, map(unquoted, re.split("#|//", line)[0].split(";"))):
            try:
                system.add(statement)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
    nodes = system.nodes()
    given.confirm("the list of equations", n=len(nodes))
    return Parsed(Expression("; ".join(system.statements), "equations", nodes, system.states, 1, 0))


def expression_of(text: str, states: int) -> Expression:
    return cast(Expression, read(text, Given(states)).value)


def write(sides: Sequence[str]) -> str:
    return "; ".join(f"y{cell} = {side}" for cell, side in enumerate(sides))


class _System:
    def __init__(self, given: Given) -> None:
        self.given, self.states = given, given.usual_states
        self.statements: list[str] = []
        self._sums: dict[int, list[Node]] = {}
        self._inputs: set[str] = set()
        self._outputs: set[str] = set()

    def add(self, statement: str) -> None:
        if len(self._sums) >= MAX_EQUATIONS:
            raise InputError(f"there are more equations than the limit of {MAX_EQUATIONS:,}")
        if "=" not in statement:
            statement = f"y{len(self._sums)} = {statement}"
        tokens, states = body_tokens(statement, self.given)
        if self._sums and states != self.states:
            raise InputError(f"this equation is mod {states}, and those above are mod {self.states}; give --states")
        self.states, parser = states, Parser(tokens, states)
        node, names = parser.whole(), list(parser.names)
        if parser.moves or any(name.style != "index" for name in names):
            raise InputError("an equation names each cell by its number, as in y0 = x0 + x1*x2")
        self._inputs.update(name.letter for name in names)
        self._sum_for(statement.partition("=")[0]).append(renumbered(node, lambda place: names[place].number))
        if len(self._inputs) > 1 or self._inputs & self._outputs:
            raise InputError("the right sides must read one row, and the left sides name another, as x and y")
        self.statements.append(" ".join(statement.split()))

    def nodes(self) -> tuple[Node, ...]:
        n = len(self._sums)
        if not n:
            raise InputError("there are no equations; write one for each cell, as in y0 = x0 + x1*x2")
        first = int(0 not in self._sums and n in self._sums)
        cells = range(first, first + n)
        if missing := [cell for cell in cells if cell not in self._sums]:
            raise InputError(f"there is no equation for cell {missing[0]}; give one for each cell")
        nodes = [combined("sum", self._sums[cell]) for cell in cells]
        for cell, node in zip(cells, nodes, strict=True):
            if outside := sorted(place for place in places(node) if place not in cells):
                raise InputError(
                    f"the equation for cell {cell} reads cell {outside[0]}, but the cells are {first} to {cells[-1]}"
                )
        return tuple(renumbered(node, lambda place: place - first) if first else node for node in nodes)

    def _sum_for(self, head: str) -> list[Node]:
        """The terms so far of the cell that `head` names. `+=` adds to them."""
        target, *rest = tokens_of(head)
        signs = [token.kind for token in rest[:-1]]
        adds = signs == ["+"] or (self.states == 2 and signs in (["^"], ["⊕"]))
        if target.name.style != "index" or target.kind != "cell" or not (adds or signs in ([], [":"])):
            raise InputError(f"cannot read {quoted(head.strip())} before the = sign; name one cell, as in y0 =")
        cell = target.name.number
        self._outputs.add(target.name.letter)
        if len(self._outputs) > 1:
            raise InputError("the left sides name more than one row; use one letter, and no temporaries")
        if adds != (cell in self._sums):
            raise InputError(f"cell {cell} has {'no equation to add to' if adds else 'two equations'}; give it one")
        return self._sums.setdefault(cell, [])
