"""Random formulas, words, equations and lists for a cross-check. Every second one is drawn again until reversible."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from carev_sat.engines.interface import Options
from carev_sat.engines.stepwise import answer_of, best_answer
from carev_sat.methods.crosscheck.maps import MapMaker, Sized
from carev_sat.methods.crosscheck.tables import random_size
from carev_sat.model.wiring import Wiring
from carev_sat.rules.base import AnyRule
from carev_sat.rules.cells import Cells
from carev_sat.rules.formula import Formula
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule
from carev_sat.runtime.deadline import Deadline

_DRAWS_FOR_A_REVERSIBLE = 8
# So many cases at the start are single rules. After them, this share are maps of the kinds in `maps.py`.
_PLAIN_CASES_FIRST = 2
_SHARE_OF_MAPS = 0.5
_MOST_ROWS_BY_BRUTE_FORCE = 2**12


def formula_cases(
    shape: Wiring, max_n: int, rng: random.Random, timeout: float | None
) -> Iterator[tuple[str, AnyRule, int | str]]:
    """Yields an endless run of (kind, rule, size)."""
    maker = _Maker(shape.states, rng)
    plain_kinds = _plain_kinds(shape, maker)
    map_kinds = _map_kinds(shape, maker, list(plain_kinds.values()))

    def is_reversible(rule: AnyRule, size: int | str, n: int) -> bool | None:
        automaton = automaton_of(rule, size, str(shape.boundary))
        # The first test spares the power where n is large.
        if n <= _MOST_ROWS_BY_BRUTE_FORCE.bit_length() and shape.states**n <= _MOST_ROWS_BY_BRUTE_FORCE:
            return answer_of("brute", automaton, Deadline(timeout), Options()).reversible
        _, answer = best_answer(automaton, Deadline(timeout))
        return answer.reversible

    for case in count():
        is_a_map = case >= _PLAIN_CASES_FIRST and rng.random() < _SHARE_OF_MAPS
        kind = rng.choice(list(map_kinds if is_a_map else plain_kinds))
        should_be_reversible = case % 2 == 0
        for _ in range(_DRAWS_FOR_A_REVERSIBLE):
            n = random_size(max_n, rng)
            if is_a_map:
                rule, size = map_kinds[kind](n)
            else:
                rule = plain_kinds[kind](n)
                size = n
            if not should_be_reversible or is_reversible(rule, size, n):
                break
        yield kind, rule, size


def _plain_kinds(shape: Wiring, maker: "_Maker") -> dict[str, Callable[[int], AnyRule]]:
    """Returns a maker for each kind of single rule that suits these states and this boundary."""
    kinds: dict[str, Callable[[int], AnyRule]] = {
        "affine formula": lambda _: maker.formula(degree=1),
        "nonlinear formula": lambda _: maker.formula(degree=3),
        "list": maker.cells,
    }
    if shape.boundary.is_ring:
        kinds["equations"] = maker.equations
    if shape.states == 2:
        kinds["landscape"] = maker.landscape
    if shape.states == 2 and shape.boundary.is_ring:
        kinds["word"] = maker.word
    return kinds


def _map_kinds(
    shape: Wiring, maker: "_Maker", plain: list[Callable[[int], AnyRule]]
) -> dict[str, Callable[[int], Sized]]:
    """Returns a maker for each kind of map that chooses its own size."""
    maps = MapMaker(shape, maker.rng, plain)
    kinds: dict[str, Callable[[int], Sized]] = {
        "steps": maps.steps,
        "block": maps.block,
        "register": maps.register,
        "grid": maps.grid,
        "tracks": maps.tracks,
    }
    if shape.states == 2 and shape.boundary.is_ring:
        kinds["program"] = maps.program
    kinds["staggered"] = lambda n: maps.staggered(maker.formula(degree=maker.rng.randint(1, 3)), n)
    return kinds


class _Maker:
    """Draws single rules. A seed must repeat its cases, so the order of the draws may not change.

    An item that is listed twice in a choice is meant to be twice as likely.
    """

    def __init__(self, states: int, rng: random.Random) -> None:
        self.states = states
        self.rng = rng

    def formula(self, degree: int) -> Formula:
        """Most are narrow, so that the engines for tables take part. Some have a long span or a common factor."""
        reach_of_a_table = 2 if self.states == 2 else 1
        reach, stride = self.rng.choice([(1, 1), (1, 1), (1, 1), (reach_of_a_table, 1), (1, 21), (40, 1)])

        def cell() -> str:
            return f"x[i{stride * self.rng.randint(-reach, reach):+}]"

        first = self.rng.choice(["x[i]", cell()])
        return Formula(self._polynomial(first, cell, degree), states=self.states)

    def equations(self, n: int) -> Formula:
        """Most are triangular after a permutation of the cells, and so reversible."""
        shuffled = self.rng.sample(range(n), n)
        degree = self.rng.choice([1, 2])
        sides = []
        for place, own in enumerate(shuffled):
            # On average one equation may read any cell, and not only those before its own.
            is_triangular = self.rng.random() < 1 - 1 / n
            readable = shuffled[:place] if is_triangular else shuffled
            names = [f"x{cell}" for cell in readable]
            if names:
                sides.append(self._polynomial(f"x{own}", partial(self.rng.choice, names), degree))
            else:
                sides.append(f"x{own}")
        self.rng.shuffle(sides)
        text = "; ".join(f"y{cell} = {side}" for cell, side in enumerate(sides))
        # One equation alone would be read as a local rule, so a second is added that changes nothing.
        return Formula(f"{text}; y0 += 0", states=self.states)

    def cells(self, n: int) -> Cells:
        """Draws two or three rules of width 3, which the cells follow in turn."""
        degree = self.rng.choice([1, 1, 2])
        rules = []
        for _ in range(self.rng.randint(2, 3)):
            text = self._polynomial("y", partial(self.rng.choice, ["x", "y", "z"]), degree)
            rules.append(Rule.from_formula(text, states=self.states, width=3))
        return Cells(rules)

    def landscape(self, n: int) -> Formula:
        """Draws a rule that flips a cell where some of its neighbours show a pattern."""
        farthest = self.rng.choice([3, 12])
        offsets = self.rng.sample([-3, -2, -1, 1, 2, farthest], self.rng.randint(2, 4))
        pattern = " & ".join(f"{self.rng.choice(['', '~'])}x[i{offset:+}]" for offset in offsets)
        return Formula(f"x[i] ^ {pattern}")

    def word(self, n: int) -> Formula:
        def moved() -> str:
            move = self.rng.choice(["rotl", "rotr", "shl", "shr"])
            word = self.rng.choice(["x", "~x"])
            return f"{move}({word}, {self.rng.randint(1, 20)})"

        return Formula(f"x ^ {moved()} {self.rng.choice('^^&|')} {moved()}")

    def _polynomial(self, first: str, cell: Callable[[], str], degree: int) -> str:
        """Returns `first` plus a constant, plus a few linear terms or one product. `cell` draws a cell's name."""
        rng = self.rng
        terms = [first, str(rng.randrange(self.states))]
        term_count = rng.randint(1, 3) if degree == 1 else 1
        for _ in range(term_count):
            factor_count = rng.randint(min(degree, 2), degree)
            weight = rng.randrange(1, self.states)
            factors = [f"({cell()} + {rng.randrange(self.states)})" for _ in range(factor_count)]
            terms.append("*".join([str(weight), *factors]))
        return " + ".join(terms)
