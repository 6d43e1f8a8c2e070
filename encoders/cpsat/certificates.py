"""Constraints that prove a table reversible, or irreversible. Each is sufficient, and not necessary.

They speak of the pair graph: (u, v) leads to the ends of two edges from u and v with one output.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

from ortools.sat.python.cp_model import IntVar, LiteralT

from encoders.cpsat.table import TableModel

Pair = tuple[int, int]
_DIAGONAL = (0, 0)


def require_ranks(table: TableModel, ranks: int, period: int) -> None:
    """Reversible on every ring whose size `period` does not divide; with period 1, on every ring.

    Each pair has a rank and a phase, and the diagonal counts as one pair. An edge raises the rank, or
    else, off the diagonal, keeps it and advances the phase. So a cycle's length is a multiple of the period.
    `above[pair][k]` says that the rank exceeds k.
    """
    model, q = table.model, len(table.output) // table.states
    above = {pair: [table.new_bool() for _ in range(ranks - 1)] for pair in (_DIAGONAL, *combinations(range(q), 2))}
    for levels in above.values():
        for lower, higher in pairwise(levels):
            model.add_implication(higher, lower)
    phase = {pair: [table.new_bool() for _ in range(period)] for pair in product(range(q), repeat=2) if period > 1}
    for phases in phase.values():
        model.add_exactly_one(phases)
    for source, target, agree in _edges(table, ordered=period > 1):
        low, high = (above[_DIAGONAL if u == v else (min(u, v), max(u, v))] for u, v in (source, target))
        unless: list[LiteralT] = [~agree]
        if period > 1 and source[0] != source[1] and target[0] != target[1]:
            unless.append(keeps := table.new_bool())
            for before, after in zip(low, high, strict=True):
                model.add_bool_or([~keeps, ~before, after])
            for now in range(period):
                model.add_bool_or([~keeps, ~phase[source][now], phase[target][(now + 1) % period]])
        model.add_bool_or([*unless, high[0]])
        model.add_bool_or([*unless, ~low[-1]])
        for before, after in zip(low, high[1:], strict=False):
            model.add_bool_or([*unless, ~before, after])


def require_separated_ends(
    table: TableModel, head: Sequence[Sequence[int]], tail: Sequence[Sequence[int]], period: int, ends: set[int]
) -> None:
    """Reversible on open lattices with a number of inner cells that is in `ends`, mod `period`.

    `head[j][w]` and `tail[j][w]` are the entries that the end cells read in the window w.
    `reached[k][pair]` covers the pairs that different rows can be at after k inner cells, mod the period.
    """
    model, states, q = table.model, table.states, len(table.output) // table.states
    reached = [{pair: table.new_bool() for pair in combinations(range(q), 2)} for _ in range(period)]

    def at(phase: int, u: int, v: int, on_diagonal: LiteralT) -> LiteralT:
        return on_diagonal if u == v else reached[phase % period][min(u, v), max(u, v)]

    for r, s in combinations(range(len(table.output)), 2):
        table.tick()
        if all(table.may_agree(cell[r], cell[s]) for cell in head):
            model.add_bool_or([*(~table.same(cell[r], cell[s]) for cell in head), at(0, r % q, s % q, ~table.true)])
        if all(table.may_agree(cell[r], cell[s]) for cell in tail):
            apart = [~table.same(cell[r], cell[s]) for cell in tail]
            for phase in ends:
                model.add_bool_or([~at(phase, r // states, s // states, table.true), *apart])
    for source, target, agree in _edges(table, ordered=False):
        for phase in range(period):
            model.add_bool_or([~agree, ~at(phase, *source, table.true), at(phase + 1, *target, ~table.true)])


def require_collision(table: TableModel, n: int, windows: Sequence[tuple[Sequence[int], Sequence[int]]]) -> None:
    """Irreversible on n cells: two different rows have one image.

    For each cell, `windows` has the cells that it reads, and the entry read for each word in them.
    """
    model, states = table.model, range(table.states)
    x, y, image = ([_one_of(table) for _ in range(n)] for _ in range(3))
    differs = [table.new_bool() for _ in range(n)]
    model.add_bool_or(differs)
    for cell, state in product(range(n), states):
        model.add_bool_or([~differs[cell], ~x[cell][state], ~y[cell][state]])
    for row, (cell, (read, entries)) in product((x, y), enumerate(windows)):
        table.tick()
        for word, entry in zip(product(*(row[source] for source in read)), entries, strict=True):
            unless = [~literal for literal in word]
            for state in states:
                model.add_bool_or([*unless, ~table.output[entry][state], image[cell][state]])


def _one_of(table: TableModel) -> list[IntVar]:
    choices = [table.new_bool() for _ in range(table.states)]
    table.model.add_exactly_one(choices)
    return choices


def _edges(table: TableModel, ordered: bool) -> Iterator[tuple[Pair, Pair, LiteralT]]:
    """Each edge that the pair graph may have off the diagonal, and the literal that holds if it does."""
    states, q = table.states, len(table.output) // table.states
    for r, s in combinations(range(len(table.output)), 2):
        if table.may_agree(r, s):
            agree = table.same(r, s)
            for a, b in ((r, s), (s, r)) if ordered else ((r, s),):
                yield (a // states, b // states), (a % q, b % q), agree
