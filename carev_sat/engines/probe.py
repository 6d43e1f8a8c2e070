"""Looking for a collision of a nonlinear formula over many states, where no engine can cover all rows.

It never says "reversible".
"""

import random
from collections.abc import Iterator
from typing import Any

from carev_sat.engines.interface import Answer, NotApplicable, Options
from carev_sat.model.automaton import Automaton, View
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.rows.configuration import from_runs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import MAX_VERTICES

_USUAL_SECONDS = 4
_MAX_SOLVED_CELLS = 300
_LINES_TRIED = 12

_MAX_SAMPLED_CELLS = 16
# The work allowed for one batch of samples, in rows times wires. Python's own integers are so much slower.
_SAMPLED_STEPS = 2**25
_SLOWDOWN_OF_LONG_INTEGERS = 50
# Where there are few different rows, so many draws for each find nearly all of them.
_DRAWS_A_ROW = 8
# How many different states are drawn: first only -1, 0 and 1, and then as many as numpy can.
_NARROW_SPREAD = 3
_WIDEST_SPREAD = 2**62
_HASH_FACTOR = 0x9E3779B97F4A7C15
_PAIRS_TRIED = 10


def cost(automaton: Automaton, options: Options) -> float:
    if _has_methods_of_its_own(automaton):
        raise NotApplicable("the probe is for nonlinear formulas of more than two states that have no small table")
    return _USUAL_SECONDS


def _has_methods_of_its_own(automaton: Automaton) -> bool:
    """Whether it has bits, tables, steps, a stencil or an affine form, each of which another engine works on."""
    if automaton.is_tabulated or automaton.states == 2 or automaton.has_tables(MAX_VERTICES):
        return True
    return bool(automaton.steps) or automaton.offers(View.STENCIL) or automaton.offers(View.AFFINE)


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    n = automaton.n
    rng = random.Random(0)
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
    """Yields at most one pair of rows, which collide if the map is quadratic over a prime field.

    A quadratic map has F(x + v) - F(x - v) = 2·J(x)·v, so a singular Jacobian J gives a collision.
    J is affine in x. On a line of rows it is A + s·B, which is singular where -1/s is an eigenvalue of B/A.
    """
    from flint import fmpz, nmod_mat

    n, p = automaton.n, automaton.states
    if not fmpz(p).is_prime():
        return

    def moved(x: list[int], v: list[int], by: int) -> Row:
        return as_row(((a + by * b) % p for a, b in zip(x, v, strict=True)), p)

    def jacobian(x: list[int]) -> nmod_mat:
        """Returns 2·J(x), which has the same kernel."""
        columns = []
        for cell in range(n):
            deadline.check()
            unit = [0] * n
            unit[cell] = 1
            ahead = automaton.step(moved(x, unit, 1))
            behind = automaton.step(moved(x, unit, -1))
            columns.append([a - b for a, b in zip(ahead, behind, strict=True)])
        return nmod_mat(columns, p).transpose()

    for _ in range(_LINES_TRIED):
        x = [rng.randrange(p) for _ in range(n)]
        direction = [rng.randrange(p) for _ in range(n)]
        matrix = jacobian(x)
        if matrix.det():
            slope = jacobian(list(moved(x, direction, 1))) - matrix
            eigenvalues = [int(root) for root, _ in (matrix.inv() * slope).charpoly().roots() if root]
            if not eigenvalues:
                continue
            x = list(moved(x, direction, -pow(eigenvalues[0], -1, p)))
        kernel, _ = jacobian(x).nullspace()
        v = [int(kernel[cell, 0]) for cell in range(n)]
        yield moved(x, v, 1), moved(x, v, -1)
        return


def _among_samples(automaton: Automaton, rng: random.Random, deadline: Deadline) -> Iterator[tuple[Row, Row]]:
    """Yields pairs of random rows whose images have one hash. The caller checks each pair.

    Rows of states near 0 come first, as they show the collisions that hold over the integers.
    """
    import numpy as np

    from carev_sat.engines.arrays import cell_type

    n, states = automaton.n, automaton.states
    has_long_integers = cell_type(automaton) is object
    most_rows = _SAMPLED_STEPS // automaton.circuit_size
    if has_long_integers:
        most_rows //= _SLOWDOWN_OF_LONG_INTEGERS
    draws = np.random.default_rng(rng.getrandbits(32))
    if n > _MAX_SAMPLED_CELLS:
        return
    for spread in (_NARROW_SPREAD, min(states, _WIDEST_SPREAD)):
        # Each column is one sample.
        drawn = draws.integers(0, spread, (n, min(most_rows, _DRAWS_A_ROW * spread**n)))
        numbers = drawn.astype(object) if has_long_integers else drawn
        cells = list((numbers - spread // 2) % states)
        earlier, later = _equal_pairs(_hashes_of_images(automaton, cells, has_long_integers, deadline))
        differ = (drawn[:, earlier] != drawn[:, later]).any(axis=0)
        for pair in np.flatnonzero(differ)[:_PAIRS_TRIED]:
            a = as_row((int(cell[earlier[pair]]) for cell in cells), states)
            b = as_row((int(cell[later[pair]]) for cell in cells), states)
            yield a, b


def _hashes_of_images(automaton: Automaton, cells: list[Any], has_long_integers: bool, deadline: Deadline) -> Any:
    """Returns 64 bits for each sample, where `cells[i]` has the state of cell i in each."""
    import numpy as np

    from carev_sat.engines.arrays import cell_outputs

    hashes = np.zeros(len(cells[0]), np.uint64)
    for outputs in cell_outputs(automaton, cells, deadline):
        array = np.asarray(outputs, object if has_long_integers else None)
        hashes = hashes * np.uint64(_HASH_FACTOR) + array.astype(np.uint64)
    return hashes


def _equal_pairs(values: Any) -> tuple[Any, Any]:
    """Returns two arrays of indices with `values[earlier] == values[later]`. Sorting brings equal ones together."""
    order = values.argsort()
    earlier, later = order[:-1], order[1:]
    are_equal = values[earlier] == values[later]
    return earlier[are_equal], later[are_equal]
