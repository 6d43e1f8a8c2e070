"""Random steps, blocks, registers, programs and grids for a cross-check. Each comes with a size that suits it."""

import random
from collections.abc import Callable, Sequence

from carev_sat.model.wiring import Wiring
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule
from carev_sat.rules.reading import read_quietly
from carev_sat.rules.steps import Steps

# A rule with its number of cells, or with a grid's shape such as "2x5".
Sized = tuple[AnyRule, int | str]

_SHARE_OF_LOSSY_BLOCKS = 0.3
_SHARE_OF_NONLINEAR_GRIDS = 0.3
_SHARE_WITH_TWO_WORDS = 0.4
_SHARE_OF_PRODUCTS = 0.2
_SHARE_OF_FACTORS_MADE_ODD = 0.9


class MapMaker:
    """Draws a map of about n cells. A seed must repeat its cases, so the order of the draws may not change.

    An item that is listed twice in a choice is meant to be twice as likely.
    """

    def __init__(self, shape: Wiring, rng: random.Random, plain: Sequence[Callable[[int], AnyRule]]) -> None:
        """`plain` are the makers of single rules, from which steps are drawn too."""
        self.states = shape.states
        self.rng = rng
        self._plain = plain

    def steps(self, n: int) -> Sized:
        n = _even(n)
        makers: list[Callable[[int], AnyRule]] = [
            *self._plain,
            lambda n: self.block(n)[0],
            lambda n: self.register(n)[0],
        ]
        steps = []
        for _ in range(self.rng.randint(2, 3)):
            make = self.rng.choice(makers)
            steps.append(make(n))
        return Steps(steps, rounds=self.rng.choice([1, 1, 2])), n

    def staggered(self, rule: AnyRule, n: int) -> Sized:
        return Steps([rule], update="staggered"), _even(n)

    def block(self, n: int) -> Sized:
        """Draws a permutation of the pairs of states, and sometimes overwrites one of its entries."""
        entries = self.rng.sample(range(self.states**2), self.states**2)
        if self.rng.random() < _SHARE_OF_LOSSY_BLOCKS:
            repeated = self.rng.choice(entries)
            entries[self.rng.randrange(len(entries))] = repeated
        placing = self.rng.choice(["offset 0", "offset 1", "staggered update"])
        return self._read(f"block: {','.join(map(str, entries))} with {placing}"), _even(n)

    def register(self, n: int) -> Sized:
        a, b, c = (self.rng.randrange(n) for _ in range(3))
        weight = self.rng.randrange(1, self.states)
        return self._read(f"feedback: {weight}*x0 + x{a}*(x{b} + 1) + x{c}"), n

    def program(self, n: int) -> Sized:
        """Most statements are reversible, so that the whole often is."""
        names = ["x"]
        if n >= 4 and self.rng.random() < _SHARE_WITH_TWO_WORDS:
            names.append("y")
        bits = max(2, n // len(names))
        statements = [self._statement(names, bits) for _ in range(self.rng.randint(1, 4))]
        parameters = ", ".join(f"{name}: u{bits}" for name in names)
        return self._read(f"fn map({parameters}) {{ {' '.join(statements)} }}"), bits

    def _statement(self, names: list[str], bits: int) -> str:
        target = self.rng.choice(names)
        if self.rng.random() < _SHARE_OF_PRODUCTS:
            factor = self.rng.randrange(2**bits)
            if self.rng.random() < _SHARE_OF_FACTORS_MADE_ODD:
                factor |= 1
            return f"{target} *= {factor};"
        operator = self.rng.choice("^^+-")
        source = self.rng.choice(names)
        return f"{target} {operator}= {self._term(source, bits)};"

    def _term(self, name: str, bits: int) -> str:
        amount = self.rng.randrange(1, bits)
        constant = self.rng.randrange(2**bits)
        terms = [
            f"({name} << {amount})",
            f"({name} >> {amount})",
            f"rotl({name}, {amount})",
            f"({name} * {name} | {constant})",
            f"(({name} << {amount}) & {constant})",
            str(constant),
        ]
        return self.rng.choice(terms)

    def grid(self, n: int) -> Sized:
        rng = self.rng
        lines = rng.randint(1, 3)

        def cell() -> str:
            return f"x[i{rng.randint(-1, 1):+},j{rng.randint(-1, 1):+}]"

        terms = ["x[i,j]"]
        for _ in range(rng.choice([0, 1, 2, 2, 4])):
            terms.append(f"{rng.randrange(1, self.states)}*{cell()}")
        if rng.random() < _SHARE_OF_NONLINEAR_GRIDS:
            terms.append(f"{cell()}*({cell()} + 1)")
        return self._read(" + ".join(terms)), f"{lines}x{max(n // lines, 1)}"

    def tracks(self, n: int) -> Sized:
        """Draws a linear rule on two tracks, as a matrix of polynomials."""

        def entry() -> str:
            powers = self.rng.sample([-1, 0, 1], 2)
            return " + ".join(f"{self.rng.randrange(self.states)}*x^{power}" for power in powers)

        return self._read(f"polynomial: [[{entry()}, {entry()}], [{entry()}, {entry()}]]"), max(n // 2, 1)

    def _read(self, text: str) -> AnyRule:
        return read_quietly(text, None, Given(self.states)).rule


def _even(n: int) -> int:
    return max(n - n % 2, 2)
