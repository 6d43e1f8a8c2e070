"""Looking for a collision of a nonlinear formula over many states, where no engine can cover all rows.

It never says "reversible".
"""

import random
from collections.abc import Iterator

from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.rows.configuration import from_runs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_VERTICES

_MAX_SAMPLED_CELLS, _MAX_SOLVED_CELLS = 16, 300
_LINES_TRIED = 12
_SAMPLED_STEPS = 2**25


def cost(automaton: Automaton, options: Options) -> float:
    plain = automaton.is_tabulated or automaton.states == 2 or automaton.has_tables(MAX_VERTICES)
    if plain or automaton.steps or automaton.stencil or automaton.affine_rules:
        raise NotApplicable("the probe is for nonlinear formulas of more than two states that have no small table")
    return 4


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    n, rng = automaton.n, random.Random(0)
    # A collision on a ring whose size divides n, repeated, is one on n cells.
    sizes = [
        size for size in range(1, _MAX_SOLVED_CELLS + 1) if size == n or (automaton.is_uniform_ring and n % size == 0)
    ]
    for search in (_around_singular_points, _among_samples):
        for small in map(automaton.resized, sizes):
            for a, b in search(small, rng, deadline):
                if a != b and small.step(a) == small.step(b):
                    return Answer(False, (from_runs([(a, n // len(a))]), from_runs([(b, n // len(b))])))
    return Answer(None, reason="a search found no collision, and there are too many rows to try them all")


def _around_singular_points(automaton: Automaton, rng: random.Random, deadline: Deadline) -> Iterator[tuple[Row, Row]]:
    """A quadratic map has F(x + v) - F(x - v) = 2·J(x)·v, so a singular Jacobian J gives a collision.

    J is affine in x. On a line of rows it is A + s·B, which is singular where -1/s is an eigenvalue of B/A.
    """
    from flint import fmpz, nmod_mat

    n, p = automaton.n, automaton.states

    def moved(x: list[int], v: list[int], by: int) -> Row:
        return as_row(((a + by * b) % p for a, b in zip(x, v, strict=True)), p)

    def jacobian(x: list[int]) -> nmod_mat:
        columns = []
        for cell in range(n):
            deadline.check()
            ahead, behind = (automaton.step(moved(x, [other == cell for other in range(n)], by)) for by in (1, -1))
            columns.append([a - b for a, b in zip(ahead, behind, strict=True)])
        return nmod_mat(columns, p).transpose()

    for _ in range(_LINES_TRIED if fmpz(p).is_prime() else 0):
        x, direction = ([rng.randrange(p) for _ in range(n)] for _ in range(2))
        matrix = jacobian(x)
        if matrix.det():
            slope = jacobian(list(moved(x, direction, 1))) - matrix
            roots = [int(root) for root, _ in (matrix.inv() * slope).charpoly().roots() if root]
            if not roots:
                continue
            x = list(moved(x, direction, -pow(roots[0], -1, p)))
        kernel, _ = jacobian(x).nullspace()
        v = [int(kernel[cell, 0]) for cell in range(n)]
        yield moved(x, v, 1), moved(x, v, -1)
        return


def _among_samples(automaton: Automaton, rng: random.Random, deadline: Deadline) -> Iterator[tuple[Row, Row]]:
    """Rows of states near 0, which show the collisions that hold over the integers, and then rows of any states."""
    import numpy as np

    from carev_sat.engines.arrays import cell_outputs, cell_type

    n, states, kind = automaton.n, automaton.states, cell_type(automaton)
    count = _SAMPLED_STEPS // automaton.circuit_size // (50 if kind is object else 1)
    draws = np.random.default_rng(rng.getrandbits(32))
    for spread in (3, min(states, 2**62)) if n <= _MAX_SAMPLED_CELLS else ():
        drawn = draws.integers(0, spread, (n, min(count, 8 * spread**n)))
        rows = list(((drawn.astype(object) if kind is object else drawn) - spread // 2) % states)
        # Sorting a hash of each image brings equal ones together. The caller checks each pair.
        keys = np.zeros(drawn.shape[1], np.uint64)
        for column in cell_outputs(automaton, rows, deadline):
            outputs = np.asarray(column, object if kind is object else None)
            keys = keys * np.uint64(0x9E3779B97F4A7C15) + outputs.astype(np.uint64)
        order = np.argsort(keys)
        earlier, later = (each[keys[order[1:]] == keys[order[:-1]]] for each in (order[:-1], order[1:]))
        for index in np.flatnonzero((drawn[:, earlier] != drawn[:, later]).any(axis=0))[:10]:
            a, b = (as_row((int(cell[which[index]]) for cell in rows), states) for which in (earlier, later))
            yield a, b
