"""Random formulas, words, equations and lists for a cross-check. Every second one is drawn again until reversible."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.stepwise import answer_of, best_answer
from carev_sat.methods.crosscheck.maps import MapMaker, Sized
from carev_sat.model.wiring import Wiring
from carev_sat.rules.base import AnyRule
from carev_sat.rules.cells import Cells
from carev_sat.rules.formula import Formula
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule
from carev_sat.runtime.deadline import Deadline

_DRAWS_FOR_A_REVERSIBLE, _PLAIN_CASES_FIRST = 8, 2


def formula_cases(
    shape: Wiring, max_n: int, rng: random.Random, timeout: float | None
) -> Iterator[tuple[str, AnyRule, int | str]]:
    maker = _Maker(shape, rng)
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
    later_kinds = _later_kinds(maker, kinds)

    def decide(rule: AnyRule, n: int | str, engine: str) -> Answer:
        automaton, deadline = automaton_of(rule, n, str(shape.boundary)), Deadline(timeout)
        if engine == "auto":
            return best_answer(automaton, deadline)[1]
        return answer_of(engine, automaton, deadline, Options())

    for case in count():
        # The first cases of a seed stay what they were before there were other kinds.
        is_later = case >= _PLAIN_CASES_FIRST and rng.random() < 0.5
        kind = rng.choice(list(later_kinds if is_later else kinds))
        for _ in range(_DRAWS_FOR_A_REVERSIBLE):
            n = max(rng.randint(1, max_n), rng.randint(1, max_n))
            rule, size = later_kinds[kind](n) if is_later else (kinds[kind](n), n)
            if case % 2 or decide(rule, size, engine=maker.quickest(n)).reversible:
                break
        yield kind, rule, size


def _later_kinds(maker: "_Maker", plain: dict[str, Callable[[int], AnyRule]]) -> dict[str, Callable[[int], Sized]]:
    maps = MapMaker(maker.shape, maker.rng, list(plain.values()))
    kinds = {
        "steps": maps.steps,
        "block": maps.block,
        "register": maps.register,
        "grid": maps.grid,
        "tracks": maps.tracks,
    }
    if maker.states == 2 and maker.shape.boundary.is_ring:
        kinds["program"] = maps.program
    return kinds | {"staggered": lambda n: maps.staggered(maker.formula(maker.rng.randint(1, 3)), n)}


class _Maker:
    def __init__(self, shape: Wiring, rng: random.Random) -> None:
        self.shape, self.states, self.rng = shape, shape.states, rng

    def quickest(self, n: int) -> str:
        return "brute" if n <= 12 and self.states**n <= 2**12 else "auto"

    def formula(self, degree: int) -> Formula:
        """Most are narrow, so that the engines for tables take part. Some have a long span or a common factor."""
        reach, stride = self.rng.choice([(1, 1), (1, 1), (1, 1), (2 if self.states == 2 else 1, 1), (1, 21), (40, 1)])

        def cell() -> str:
            return f"x[i{stride * self.rng.randint(-reach, reach):+}]"

        return Formula(self._polynomial(self.rng.choice(["x[i]", cell()]), cell, degree), states=self.states)

    def equations(self, n: int) -> Formula:
        """Mostly triangular after a permutation of the cells, and so mostly reversible."""
        order, degree, sides = self.rng.sample(range(n), n), self.rng.choice([1, 2]), []
        for place, own in enumerate(order):
            read = [f"x{cell}" for cell in (order[:place] if self.rng.random() < 1 - 1 / n else order)]
            sides.append(self._polynomial(f"x{own}", partial(self.rng.choice, read), degree) if read else f"x{own}")
        self.rng.shuffle(sides)
        return Formula(
            "; ".join(f"y{cell} = {side}" for cell, side in enumerate(sides)) + "; y0 += 0", states=self.states
        )

    def cells(self, n: int) -> Cells:
        degree, names = self.rng.choice([1, 1, 2]), ["x", "y", "z"]
        texts = (self._polynomial("y", lambda: self.rng.choice(names), degree) for _ in range(self.rng.randint(2, 3)))
        return Cells([Rule.from_formula(text, states=self.states, width=3) for text in texts])

    def landscape(self, n: int) -> Formula:
        offsets = self.rng.sample([-3, -2, -1, 1, 2, self.rng.choice([3, 12])], self.rng.randint(2, 4))
        return Formula("x[i] ^ " + " & ".join(f"{self.rng.choice(['', '~'])}x[i{offset:+}]" for offset in offsets))

    def word(self, n: int) -> Formula:
        def moved() -> str:
            move, word = self.rng.choice(["rotl", "rotr", "shl", "shr"]), self.rng.choice(["x", "~x"])
            return f"{move}({word}, {self.rng.randint(1, 20)})"

        return Formula(f"x ^ {moved()} {self.rng.choice('^^&|')} {moved()}")

    def _polynomial(self, first: str, cell: Callable[[], str], degree: int) -> str:
        rng, terms = self.rng, [first, str(self.rng.randrange(self.states))]
        for _ in range(rng.randint(1, 3) if degree == 1 else 1):
            factors = (f"({cell()} + {rng.randrange(self.states)})" for _ in range(rng.randint(min(degree, 2), degree)))
            terms.append("*".join([str(rng.randrange(1, self.states)), *factors]))
        return " + ".join(terms)
