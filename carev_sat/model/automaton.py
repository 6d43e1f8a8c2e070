"""Rules on a lattice: the question that every engine answers, and the plain simulator."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import cycle

from carev_sat.circuits.nodes import Node, all_nodes, places, with_cells, without_moves
from carev_sat.model.affine import Affine, affine_of_node, affine_of_table
from carev_sat.model.boundary import Boundary
from carev_sat.model.formula import Formula, expression_of, table_of
from carev_sat.model.reading import AnyRule, AnyRuleLike, own_size, read_rule, states_of
from carev_sat.model.rule import Cells
from carev_sat.model.wiring import Wiring
from carev_sat.notation.digits import Row
from carev_sat.notation.sizes import parse_size, size_text
from carev_sat.notation.values import Expression
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_WIDTH

MAX_WORD = 2**16


@dataclass(frozen=True)
class Automaton:
    """`subject` is the rule as the caller gave it. A formula has an `expression`, and perhaps no tables.

    A small one is a table instead, and keeps its formula under `table_formula`.
    """

    rule: AnyRule
    wiring: Wiring
    expression: Expression | None = None
    _given_tables: tuple[bytes, ...] = ()
    table_formula: Expression | None = None

    @classmethod
    def of(cls, rule: AnyRuleLike, n: int | str | None, boundary: str) -> "Automaton":
        reading = read_rule(rule)
        rule, stated = reading.rule, own_size(reading.rule)
        if (size := stated if n is None else parse_size(n)) is None:
            raise InputError("give the number of cells, as in -n 25")
        if reading.rotation and not Boundary.parse(boundary, states_of(rule)).is_ring:
            raise InputError(f"{reading.rotation} turns a ring, so it takes no --boundary; write offsets, as x[i+1]")
        if isinstance(rule, Formula):
            return _formula_automaton(rule, size, boundary)
        rules = rule.rules if isinstance(rule, Cells) else (rule,)
        tables = tuple(rule.table for rule in rules[:size])
        tables = tables[:1] if len(set(tables)) == 1 else tables
        return cls(rule, Wiring.of(rules[0], size, boundary), None, tables, reading.expression)

    @cached_property
    def tables(self) -> tuple[bytes, ...]:
        """Cell i follows `tables[i % len(tables)]`. There are none if the formula is too large, or not local."""
        if self.expression is None:
            return self._given_tables
        table = table_of(self.expression)
        return () if table is None else (table,)

    def has_tables(self, most_vertices: int) -> bool:
        """Whether it has them, with a de Bruijn graph no larger than this. No table is built to find out."""
        wiring = self.wiring
        if wiring.width > MAX_WIDTH or wiring.states ** (wiring.width - 1) > most_vertices:
            return False
        if self.expression is None:
            return True
        from carev_sat.circuits.evaluation import can_tabulate

        return can_tabulate(self.expression)

    @property
    def period(self) -> int:
        """The length of the list of rules."""
        return len(self._given_tables) or 1

    @property
    def is_local(self) -> bool:
        """Whether each cell reads its neighbourhood on the lattice, unlike in equations and with nested shifts."""
        return self.expression is None or self.expression.kind == "local"

    @property
    def is_uniform_ring(self) -> bool:
        """Whether a rotated collision is again a collision."""
        return self.wiring.boundary.is_ring and self.period == 1 and self.is_local

    def table_at(self, cell: int) -> bytes:
        return self.tables[cell % len(self.tables)]

    def outputs_by_window(self, first_cell: int, entries: list[list[int]]) -> list[tuple[int, ...]]:
        """For each window, the outputs of the cells from `first_cell` on, given the entries that each reads."""
        columns = ([self.table_at(cell)[entry] for entry in each] for cell, each in enumerate(entries, first_cell))
        return list(zip(*columns, strict=True))

    def resized(self, n: int) -> "Automaton":
        return replace(self, wiring=replace(self.wiring, n=n))

    def step(self, cells: Row) -> Row:
        if self.expression is not None:
            from carev_sat.model.evaluating import stepped

            return stepped(self.expression, self.wiring, cells)
        return bytes(map(bytes.__getitem__, cycle(self.tables), self.wiring.entries_read(cells)))

    def node_at(self, cell: int) -> Node:
        """The formula of one cell, over the cells counted from the left end."""
        assert self.expression
        kind, nodes, n = self.expression.kind, self.expression.nodes, self.wiring.n
        if kind != "local":
            return nodes[cell] if kind == "equations" else without_moves(nodes[0], cell, n)

        def seen(offset: int) -> Node:
            source = self.wiring.boundary.source(cell + offset, n)
            return (
                Node("const", self.wiring.boundary.constant(cell + offset)) if source is None else Node("cell", source)
            )

        return with_cells(nodes[0], seen)

    @cached_property
    def nodes_in_all(self) -> int:
        """The size of all the cells' formulas together."""
        assert self.expression
        size = sum(1 for root in self.expression.nodes for _ in all_nodes(root))
        return size if self.expression.kind == "equations" else size * self.wiring.n

    @cached_property
    def affine_rules(self) -> tuple[Affine, ...]:
        """If all are affine: the list of rules over offsets, or where they are not local, each cell's formula."""
        wiring, found = self.wiring, []
        for index in range(self.period if self.is_local else wiring.n):
            if self.expression is None:
                rule = affine_of_table(self.tables[index], wiring.states, wiring.width, wiring.rule_left)
            else:
                rule = affine_of_node(self.expression.nodes[0] if self.is_local else self.node_at(index), wiring.states)
            if rule is None:
                return ()
            found.append(rule)
        return tuple(found)

    def affine_at(self, cell: int) -> Affine:
        """The affine formula of one cell, over the cells counted from the left end."""
        rule, wiring = self.affine_rules[cell % len(self.affine_rules)], self.wiring
        if not self.is_local:
            return rule
        constant, weights = rule.constant, dict[int, int]()
        for offset, weight in rule.weights.items():
            if (source := wiring.boundary.source(cell + offset, wiring.n)) is None:
                constant += weight * wiring.boundary.constant(cell + offset)
            else:
                weights[source] = (weights.get(source, 0) + weight) % wiring.states
        return Affine(constant % wiring.states, {source: weight for source, weight in weights.items() if weight})


def _formula_automaton(formula: Formula, n: int, boundary: str) -> Automaton:
    expression = expression_of(formula)
    if expression.kind != "local":
        allowed = ("periodic", "null") if expression.kind == "word" else ("periodic",)
        if str(Boundary.parse(boundary, formula.states)) not in allowed:
            raise InputError("shifts and equations say what the end cells read, so they take no --boundary")
        if formula.n not in (None, n):
            raise InputError(f"there are {formula.n:,} equations, but n is {size_text(n)}; leave -n out")
        if local := _as_local(expression):
            expression, boundary = local, "null"
        elif n > MAX_WORD:
            raise InputError(
                f"a word with both rotations and shifts, or nested ones, has a limit of {MAX_WORD:,} cells"
            )
    return Automaton(formula, Wiring.of(expression, n, boundary), expression)


def _as_local(expression: Expression) -> Expression | None:
    """Shifts of the word itself make a local rule with a null boundary."""
    moves = [node for node in all_nodes(expression.nodes[0]) if node.kind in ("shift", "rotate")]
    if expression.kind != "word" or any(node.kind == "rotate" or node.parts[0].kind != "cell" for node in moves):
        return None
    node = without_moves(expression.nodes[0])
    before, after = max(0, -min(places(node))), max(0, *places(node))
    return expression._replace(kind="local", nodes=(node,), width=max(before + after + 1, 2), left=before)
