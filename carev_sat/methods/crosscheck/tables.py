"""Random cases for a cross-check, drawn so that many are reversible and many nearly so."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, product
from operator import mul

from carev_sat.engines.interface import Options
from carev_sat.engines.registry import ask
from carev_sat.model.tables.strategies import lines
from carev_sat.model.wiring import Wiring
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule, rule_for
from carev_sat.runtime.deadline import Deadline

_DRAWS_FOR_A_REVERSIBLE = 30


def cases(shape: Wiring, max_n: int, rng: random.Random) -> Iterator[tuple[str, Rule, int]]:
    """Yields an endless run of (kind, rule, n). The first case and every second one is a known reversible rule."""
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
            _swap_two_outputs(table, rng)
        else:
            table = kinds[kind]()
            n = random_size(max_n, rng)
        yield kind, rule_for(shape, bytes(table)), n


def random_size(max_n: int, rng: random.Random) -> int:
    """Returns the larger of two draws, as tiny lattices test little."""
    return max(rng.randint(1, max_n), rng.randint(1, max_n))


def _swap_two_outputs(table: list[int], rng: random.Random) -> None:
    """The table stays balanced, so no count shows that it has become irreversible."""
    first = rng.randrange(len(table))
    second = rng.choice([entry for entry, output in enumerate(table) if output != table[first]])
    table[first], table[second] = table[second], table[first]


class _Maker:
    """Draws tables of one shape. A seed must repeat its cases, so the order of the draws may not change."""

    def __init__(self, shape: Wiring, max_n: int, rng: random.Random) -> None:
        self.shape = shape
        self.states = shape.states
        self.max_n = max_n
        self.rng = rng
        self.neighbourhoods = list(product(range(shape.states), repeat=shape.width))

    def permutation(self) -> list[int]:
        return self.rng.sample(range(self.states), self.states)

    def balanced(self) -> list[int]:
        length = len(self.neighbourhoods)
        return [entry % self.states for entry in self.rng.sample(range(length), length)]

    def permutive(self, cell: int, width: int | None = None) -> list[int]:
        """Returns a table that permutes the states of this cell, whatever the others hold."""
        width = width or self.shape.width
        table = [0] * self.states**width
        for line in lines(self.states, width, cell):
            table[line.start : line.stop : line.step] = self.permutation()
        return table

    def third_strategy(self) -> list[int]:
        """Returns a table of width 3 that ignores its last cell, and is permutive in one of the other two."""
        narrow = self.permutive(self.rng.randrange(2), width=2)
        return [output for output in narrow for _ in range(self.states)]

    def linear(self) -> list[int]:
        constant, *factors = self.rng.choices(range(self.states), k=self.shape.width + 1)
        return [(constant + sum(map(mul, factors, cells))) % self.states for cells in self.neighbourhoods]

    def composed(self) -> list[int]:
        """Returns a permutation of the states, followed by as many steered steps as the width allows."""
        table = self.permutation()
        for _ in range(self.shape.width - 1):
            table = self._with_a_steered_step(table)
        return table

    def _with_a_steered_step(self, table: list[int]) -> list[int]:
        """Returns a table that is one cell wider.

        The states fall into two classes. Where a neighbour is in the first, the step permutes a cell's state within
        its class. No cell changes its class, so the step can be undone.
        """
        shuffled = self.permutation()
        cut = self.rng.randint(1, self.states)
        first_class, second_class = shuffled[:cut], shuffled[cut:]
        images = self.rng.sample(first_class, len(first_class)) + self.rng.sample(second_class, len(second_class))
        moved = dict(zip(shuffled, images, strict=True))
        steered_from_the_right = self.rng.choice((True, False))
        wider = []
        for entry in range(len(table) * self.states):
            own = table[entry // self.states]
            neighbour = table[entry % len(table)]
            if not steered_from_the_right:
                own, neighbour = neighbour, own
            wider.append(moved[own] if neighbour in first_class else own)
        return wider

    def reversible(self) -> tuple[list[int], int]:
        """Returns a table and a size at which it is reversible.

        It is a likely construction that the pair graph accepts, or failing that a relabelling of the cell itself.
        """
        shape = self.shape
        n = random_size(self.max_n, self.rng)
        makers: list[Callable[[], list[int]]] = [self.linear, self.composed, partial(self.permutive, shape.left)]
        make = self.rng.choice(makers)
        for _ in range(_DRAWS_FOR_A_REVERSIBLE):
            relabel = self.permutation()
            table = [relabel[output] for output in make()]
            automaton = automaton_of(rule_for(shape, bytes(table)), n, str(shape.boundary))
            if ask("pair", automaton, Deadline(), Options()).reversible:
                return table, n
            make = self.rng.choice([make, make, self.linear, self.composed])
        return [relabel[cells[shape.left]] for cells in self.neighbourhoods], n
