"""Constraints under which a table is reversible, or irreversible.

A solution is a table together with the reason for its verdict: ranks, a set of pairs, or a collision. That reason is
what *certificate* means here. It lives in the solver's variables and is dropped once the table is decoded. It has
nothing to do with the files that `carev_sat/certificates/` writes for users.

Each constraint is sufficient for its verdict. The two for reversibility are not necessary, so a model without a
solution does not show that no such table exists.

Those two speak of the *pair graph*. Its vertices are the pairs (u, v) of words of width - 1 cells, and there are q such
words. Two entries with one output are an edge, from their first width - 1 cells to their last. So two rows with one
image are a walk, and where the rows agree it runs along the *diagonal*, the pairs (u, u).
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise, product

from ortools.sat.python.cp_model import IntVar, LiteralT

from encoders.cpsat.table import TableModel

Pair = tuple[int, int]
# A number in unary: the k-th variable says that it exceeds k.
Rank = list[IntVar]
_DIAGONAL = (0, 0)


def require_ranks(table: TableModel, ranks: int, period: int) -> None:
    """The table is reversible on every ring whose size `period` does not divide. With period 1, on every ring.

    Each pair has a rank below `ranks`, which it shares with its mirror image, and all of the diagonal has one rank.
    An edge of two different entries must raise the rank. Only if the period exceeds 1 is there another way: each pair
    then has a phase mod the period, and an edge that avoids the diagonal may keep the rank if it advances the phase.

    A collision on a ring of n cells is a closed walk of n edges, and not all of them lie in the diagonal. The rank
    never falls, so no edge of the walk raises it. Hence every edge advances the phase, and the period divides n.
    """
    q = table.vertices
    rank = _new_ranks(table, [_DIAGONAL, *combinations(range(q), 2)], ranks)
    # `phase[pair][k]` says that the pair has phase k.
    phase: dict[Pair, list[IntVar]] = {}
    if period > 1:
        phase = {pair: table.new_bools(period) for pair in product(range(q), range(q))}
        for phases in phase.values():
            table.model.add_exactly_one(phases)
    for source, target, agree in _edges(table, ordered=period > 1):
        before = rank[_unordered(source)]
        after = rank[_unordered(target)]
        unless: list[LiteralT] = [~agree]
        if period > 1 and not _is_diagonal(source) and not _is_diagonal(target):
            keeps = table.new_bool()
            unless.append(keeps)
            for was_above, is_above in zip(before, after, strict=True):
                table.model.add_bool_or([~keeps, ~was_above, is_above])
            for now in range(period):
                table.model.add_bool_or([~keeps, ~phase[source][now], phase[target][(now + 1) % period]])
        # The target's rank is not the lowest, the source's is not the highest, and to exceed k is then to exceed k + 1.
        table.model.add_bool_or([*unless, after[0]])
        table.model.add_bool_or([*unless, ~before[-1]])
        for was_above, is_further_above in zip(before, after[1:], strict=False):
            table.model.add_bool_or([*unless, ~was_above, is_further_above])


def _new_ranks(table: TableModel, pairs: list[Pair], ranks: int) -> dict[Pair, Rank]:
    rank = {pair: table.new_bools(ranks - 1) for pair in pairs}
    for exceeds in rank.values():
        for lower, higher in pairwise(exceeds):
            table.model.add_implication(higher, lower)
    return rank


def require_separated_ends(
    table: TableModel, head: Sequence[Sequence[int]], tail: Sequence[Sequence[int]], period: int, ends: set[int]
) -> None:
    """The table is reversible on each open lattice whose number of inner cells, mod `period`, is in `ends`.

    The cells at the left end read only the first `width` cells, and `head[j][w]` is the entry that the j-th of them
    reads if those spell w. `tail` is the same for the right end. The inner cells are those between.

    `reached[k][pair]` must hold if two rows that have differed, with equal outputs so far, can be at that pair after k
    inner cells, mod the period. Such rows may never come back to the diagonal, nor get equal outputs at the right end.
    So they do not collide.
    """
    model = table.model
    reached = [{pair: table.new_bool() for pair in combinations(range(table.vertices), 2)} for _ in range(period)]

    def may_leave(phase: int, pair: Pair) -> LiteralT:
        # Rows that have been equal so far can be anywhere on the diagonal.
        if _is_diagonal(pair):
            return table.true
        return reached[phase % period][_unordered(pair)]

    def may_enter(phase: int, pair: Pair) -> LiteralT:
        if _is_diagonal(pair):
            return ~table.true
        return reached[phase % period][_unordered(pair)]

    for r, s in combinations(range(len(table.output)), 2):
        table.tick()
        source, target = _ends_of(table, r, s)
        if all(table.may_agree(cell[r], cell[s]) for cell in head):
            told_apart = [~table.same(cell[r], cell[s]) for cell in head]
            model.add_bool_or([*told_apart, may_enter(0, target)])
        if all(table.may_agree(cell[r], cell[s]) for cell in tail):
            told_apart = [~table.same(cell[r], cell[s]) for cell in tail]
            for phase in ends:
                model.add_bool_or([~may_leave(phase, source), *told_apart])
    for source, target, agree in _edges(table, ordered=False):
        for phase in range(period):
            model.add_bool_or([~agree, ~may_leave(phase, source), may_enter(phase + 1, target)])


def require_collision(table: TableModel, n: int, windows: Sequence[tuple[Sequence[int], Sequence[int]]]) -> None:
    """The table is irreversible on n cells: two different rows have one image.

    For each cell, `windows` has the cells that it reads, and the entry that it reads for each word in them.

    `x[i][a]`, `y[i][a]` and `image[i][a]` say that cell i of that row has state a. `differs[i]` implies that x and y
    differ at cell i. This is `cnf/plain.py` again, but for a table that is unknown.
    """
    model = table.model
    states = range(table.states)
    x = _new_row(table, n)
    y = _new_row(table, n)
    image = _new_row(table, n)
    differs = table.new_bools(n)
    model.add_bool_or(differs)
    for cell, state in product(range(n), states):
        model.add_bool_or([~differs[cell], ~x[cell][state], ~y[cell][state]])
    for row in (x, y):
        for cell, (cells_read, entries) in enumerate(windows):
            table.tick()
            words = product(*(row[each] for each in cells_read))
            for word, entry in zip(words, entries, strict=True):
                unless = [~literal for literal in word]
                for state in states:
                    model.add_bool_or([*unless, ~table.output[entry][state], image[cell][state]])


def _new_row(table: TableModel, n: int) -> list[list[IntVar]]:
    """For each cell, a variable for each state, of which exactly one holds."""
    row = [table.new_bools(table.states) for _ in range(n)]
    for choices in row:
        table.model.add_exactly_one(choices)
    return row


def _edges(table: TableModel, ordered: bool) -> Iterator[tuple[Pair, Pair, LiteralT]]:
    """The source and target of each edge that two different entries may form, and a literal that holds if they do.

    Unless `ordered`, only one of an edge and its mirror image is given.
    """
    for r, s in combinations(range(len(table.output)), 2):
        if table.may_agree(r, s):
            agree = table.same(r, s)
            yield *_ends_of(table, r, s), agree
            if ordered:
                yield *_ends_of(table, s, r), agree


def _ends_of(table: TableModel, r: int, s: int) -> tuple[Pair, Pair]:
    """Two entries without their last cell, and without their first."""
    states, q = table.states, table.vertices
    return (r // states, s // states), (r % q, s % q)


def _is_diagonal(pair: Pair) -> bool:
    return pair[0] == pair[1]


def _unordered(pair: Pair) -> Pair:
    """The one name that a pair shares with its mirror image. All of the diagonal has one name too."""
    u, v = pair
    if u == v:
        return _DIAGONAL
    return min(u, v), max(u, v)
