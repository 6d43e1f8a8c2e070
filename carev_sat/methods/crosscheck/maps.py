"""Random steps, blocks, registers, programs and grids for a cross-check. Each comes with a size that suits it."""

import random
from collections.abc import Callable, Sequence

from carev_sat.model.wiring import Wiring
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule
from carev_sat.rules.reading import read_quietly
from carev_sat.rules.steps import Steps

Sized = tuple[AnyRule, int | str]


class MapMaker:
    def __init__(self, shape: Wiring, rng: random.Random, plain: Sequence[Callable[[int], AnyRule]]) -> None:
        self.shape, self.states, self.rng, self._plain = shape, shape.states, rng, plain

    def steps(self, n: int) -> Sized:
        n = _even(n)
        makers: list[Callable[[int], AnyRule]] = [
            *self._plain,
            lambda n: self.block(n)[0],
            lambda n: self.register(n)[0],
        ]
        steps = [self.rng.choice(makers)(n) for _ in range(self.rng.randint(2, 3))]
        return Steps(steps, rounds=self.rng.choice([1, 1, 2])), n

    def staggered(self, rule: AnyRule, n: int) -> Sized:
        return Steps([rule], update="staggered"), _even(n)

    def block(self, n: int) -> Sized:
        entries = self.rng.sample(range(self.states**2), self.states**2)
        if self.rng.random() < 0.3:
            entries[self.rng.randrange(len(entries))] = self.rng.choice(entries)
        option = self.rng.choice(["offset 0", "offset 1", "staggered update"])
        return self._read(f"block: {','.join(map(str, entries))} with {option}"), _even(n)

    def register(self, n: int) -> Sized:
        a, b, c = (self.rng.randrange(n) for _ in range(3))
        return self._read(f"feedback: {self.rng.randrange(1, self.states)}*x0 + x{a}*(x{b} + 1) + x{c}"), n

    def program(self, n: int) -> Sized:
        """Most statements are reversible, so that the whole often is."""
        rng, names = self.rng, ["x", "y"][: 1 + (n >= 4 and self.rng.random() < 0.4)]
        bits = max(2, n // len(names))

        def term(name: str) -> str:
            amount, constant = rng.randrange(1, bits), rng.randrange(2**bits)
            moved = [f"({name} << {amount})", f"({name} >> {amount})", f"rotl({name}, {amount})"]
            return rng.choice([*moved, f"({name} * {name} | {constant})", f"({moved[0]} & {constant})", str(constant)])

        def statement(name: str) -> str:
            if rng.random() < 0.2:
                return f"{name} *= {rng.randrange(2**bits) | (rng.random() < 0.9)};"
            return f"{name} {rng.choice('^^+-')}= {term(rng.choice(names))};"

        body = " ".join(statement(rng.choice(names)) for _ in range(rng.randint(1, 4)))
        return self._read(f"fn map({', '.join(f'{name}: u{bits}' for name in names)}) {{ {body} }}"), bits

    def grid(self, n: int) -> Sized:
        rng, lines = self.rng, self.rng.randint(1, 3)

        def cell() -> str:
            return f"x[i{rng.randint(-1, 1):+},j{rng.randint(-1, 1):+}]"

        terms = [f"{rng.randrange(1, self.states)}*{cell()}" for _ in range(rng.choice([0, 1, 2, 2, 4]))]
        products = [f"{cell()}*({cell()} + 1)"] if rng.random() < 0.3 else []
        return self._read(" + ".join(["x[i,j]", *terms, *products])), f"{lines}x{max(n // lines, 1)}"

    def tracks(self, n: int) -> Sized:
        def entry() -> str:
            return " + ".join(
                f"{self.rng.randrange(self.states)}*x^{power}" for power in self.rng.sample([-1, 0, 1], 2)
            )

        return self._read(f"polynomial: [[{entry()}, {entry()}], [{entry()}, {entry()}]]"), max(n // 2, 1)

    def _read(self, text: str) -> AnyRule:
        return read_quietly(text, None, Given(self.states)).rule


def _even(n: int) -> int:
    return max(n - n % 2, 2)
