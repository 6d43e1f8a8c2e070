"""Random cases for a cross-check, drawn so that many are reversible and many nearly so."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, product

from carev_sat.engines.interface import Options
from carev_sat.engines.registry import ask
from carev_sat.model.tables.strategies import lines
from carev_sat.model.wiring import Wiring
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule, rule_for
from carev_sat.runtime.deadline import Deadline

_DRAWS_FOR_A_REVERSIBLE = 30


def cases(shape: Wiring, max_n: int, rng: random.Random) -> Iterator[tuple[str, Rule, int]]:
    """An endless run of (kind, rule, n). The first case and every second one is a known reversible rule."""
    maker = _Maker(shape, max_n, rng)
    kinds: dict[str, Callable[[], list[int]]] = {
        "balanced": maker.balanced,
        "strategy I": lambda: maker.permutive(0),
        "strategy II": lambda: maker.permutive(shape.width - 1),
        "strategy III": maker.third_strategy,
        "linear": maker.linear,
    }
    if shape.width != 3:
        del kinds["strategy III"]
    for kind in cycle(("near miss", *kinds)):
        table, n = maker.reversible()
        yield "reversible", rule_for(shape, bytes(table)), n
        if kind == "near miss":
            r = rng.randrange(len(table))
            s = rng.choice([entry for entry, output in enumerate(table) if output != table[r]])
            table[r], table[s] = table[s], table[r]
        else:
            table, n = kinds[kind](), maker.size()
        yield kind, rule_for(shape, bytes(table)), n


class _Maker:
    def __init__(self, shape: Wiring, max_n: int, rng: random.Random) -> None:
        self.shape, self.states, self.max_n, self.rng = shape, shape.states, max_n, rng
        self.words = list(product(range(shape.states), repeat=shape.width))

    def size(self) -> int:
        """The larger of two draws, as tiny lattices test little."""
        return max(self.rng.randint(1, self.max_n), self.rng.randint(1, self.max_n))

    def permutation(self) -> list[int]:
        return self.rng.sample(range(self.states), self.states)

    def balanced(self) -> list[int]:
        return [entry % self.states for entry in self.rng.sample(range(len(self.words)), len(self.words))]

    def permutive(self, cell: int, width: int | None = None) -> list[int]:
        width = width or self.shape.width
        table = [0] * self.states**width
        for line in lines(self.states, width, cell):
            table[line.start : line.stop : line.step] = self.permutation()
        return table

    def third_strategy(self) -> list[int]:
        return [output for output in self.permutive(self.rng.randrange(2), 2) for _ in range(self.states)]

    def linear(self) -> list[int]:
        constant, *factors = self.rng.choices(range(self.states), k=self.shape.width + 1)
        return [(constant + sum(map(int.__mul__, factors, word))) % self.states for word in self.words]

    def composed(self) -> list[int]:
        """Steps that each permute a cell's state within its class, steered by the class of a neighbour."""
        table = self.permutation()
        for _ in range(self.shape.width - 1):
            order, cut = self.permutation(), self.rng.randint(1, self.states)
            moved = self.rng.sample(order[:cut], cut) + self.rng.sample(order[cut:], self.states - cut)
            move, direction = dict(zip(order, moved, strict=True)), self.rng.choice((1, -1))
            pairs = (
                (table[entry // self.states], table[entry % len(table)])[::direction]
                for entry in range(len(table) * self.states)
            )
            table = [move[own] if other in order[:cut] else own for own, other in pairs]
        return table

    def reversible(self) -> tuple[list[int], int]:
        """A likely construction that the pair graph accepts, or failing that a relabelling of the cell itself."""
        shape, n = self.shape, self.size()
        makers: list[Callable[[], list[int]]] = [self.linear, self.composed, partial(self.permutive, shape.left)]
        make = self.rng.choice(makers)
        for _ in range(_DRAWS_FOR_A_REVERSIBLE):
            relabel = self.permutation()
            table = [relabel[output] for output in make()]
            automaton = automaton_of(rule_for(shape, bytes(table)), n, str(shape.boundary))
            if ask("pair", automaton, Deadline(), Options()).reversible:
                return table, n
            make = self.rng.choice([make, make, self.linear, self.composed])
        return [relabel[word[shape.left]] for word in self.words], n
