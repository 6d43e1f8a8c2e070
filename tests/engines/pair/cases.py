"""Seeded rules for the pair graph, and the checks that its tests share."""

import random
import sys
from collections import Counter, defaultdict
from functools import cache
from itertools import permutations, product

from carev_sat import Cells, Rule
from carev_sat.engines.pair.components import SearchableGraph
from carev_sat.rules import placing
from carev_sat.runtime.deadline import Deadline
from tests import oracle
from tests.engines.pair import plain

SHAPES = [(2, 2), (2, 3), (3, 2), (2, 4), (3, 3), (4, 2)]
OPEN_BOUNDARIES = oracle.BOUNDARIES[1:]
# Every number up to 12 divides it.
HUGE = 27720 * 10**14


class Patience(Deadline):
    """Counts the looks at the clock, so that an endless search fails at once however busy the machine is."""

    looks = 0

    def check(self):
        self.looks += 1
        assert self.looks < 20_000
        super().check()


def permutive_rule(rng, states, width, cell):
    """A random permutation in one cell. At an end cell, its pair graph is dense and has no diamond."""
    outputs = defaultdict(lambda: rng.sample(range(states), states))
    table = [outputs[word[:cell] + word[cell + 1 :]][word[cell]] for word in product(range(states), repeat=width)]
    return Rule(table, states, width, rng.randrange(width))


@cache
def awkward_rules():
    return [Rule.parse(row["rule"], states=int(row["states"]), width=int(row["width"])) for row in oracle.AWKWARD_ROWS]


@cache
def small_rules():
    rng = random.Random(1)
    return [oracle.likely_rule(rng, states, width, rng.randrange(width)) for states, width in SHAPES * 7]


@cache
def dense_rules():
    """Permutations in an end cell, and in an inner cell, which mostly have diamonds."""
    rng = random.Random(2)
    shapes = [(3, 3, 0), (3, 3, 2), (2, 5, 0), (2, 5, 4), (3, 3, 1), (2, 5, 2)]
    return [permutive_rule(rng, *shape) for shape in shapes * 3]


def ring_rules():
    return small_rules() + awkward_rules()


@cache
def lists_of_rules():
    rng, found = random.Random(3), []
    for (states, width), period in product([(2, 2), (2, 3), (2, 3), (3, 2), (2, 4)], [2, 2, 2, 3, 3]):
        left, rules = rng.randrange(width), []
        while len(set(rules)) < 2:
            rules = [oracle.likely_rule(rng, states, width, left) for _ in range(period)]
        found.append(Cells(rules))
    return found


def with_open_boundaries(subjects):
    return [(subject, OPEN_BOUNDARIES[place % len(OPEN_BOUNDARIES)]) for place, subject in enumerate(subjects)]


@cache
def automaton_of(subject, n=1, boundary="periodic"):
    return placing.automaton_of(subject, n, boundary)


def graph_of(rule, kind=SearchableGraph):
    return kind(rule.table, automaton_of(rule).wiring, Patience())


def graphs_of(automaton, kind=SearchableGraph):
    return lambda table: kind(table, automaton.wiring, Patience())


def count_every_graph_as_large(monkeypatch):
    """Each module holds its own copy of the threshold. Beams start from 8 pairs, so 2 vertices stay too few."""
    for name, module in list(sys.modules.items()):
        if name.startswith("carev_sat.engines.pair.") and hasattr(module, "LARGE_GRAPH"):
            monkeypatch.setattr(module, "LARGE_GRAPH", 2)


image_of = cache(oracle.step)


def assert_collision(collision, subject, n, boundary="periodic"):
    a, b = map(str, collision)
    assert a != b
    assert len(a) == len(b) == n
    assert image_of(subject, a, boundary) == image_of(subject, b, boundary)


def assert_decides(find_collision, questions, sizes):
    """`find_collision` takes an automaton. Each question is a subject and a boundary."""
    verdicts = Counter()
    for (subject, boundary), n in product(questions, sizes):
        collision = find_collision(automaton_of(subject, n, boundary))
        assert (collision is None) == (n in plain.reversible_sizes(subject, boundary)), (subject, boundary, n)
        if collision:
            assert_collision(collision, subject, n, boundary)
        verdicts[collision is None] += 1
    assert min(verdicts[True], verdicts[False]) >= 3


def assert_pattern(pattern, subject, boundary="periodic", multiple_of=1):
    """Each form that the pattern has gives the right sizes, and says nothing that the listed sizes cannot check."""
    sizes = plain.SIZES[multiple_of - 1 :: multiple_of]
    reversible = {n for n in plain.reversible_sizes(subject, boundary) if n in sizes}
    assert list(pattern.exceptions) == sorted(set(pattern.exceptions) & set(sizes))
    regular = reversible ^ set(pattern.exceptions)
    if boundary == "periodic":
        assert (pattern.period, pattern.residues) == (None, None)
    else:
        assert pattern.period + max(pattern.exceptions, default=0) <= plain.UP_TO
        assert regular == {n for n in sizes if n % pattern.period in pattern.residues}, (subject, boundary)
    if boundary == "periodic" or pattern.divisors is not None:
        assert all(1 <= divisor <= plain.UP_TO for divisor in pattern.divisors)
        assert all(a % b for a, b in permutations(pattern.divisors, 2))
        assert regular == {n for n in sizes if all(n % divisor for divisor in pattern.divisors)}, (subject, boundary)


def assert_spectrum(found, subject, boundary="periodic", multiple_of=1):
    assert_pattern(found, subject, boundary, multiple_of)
    assert (found.injective, found.surjective) == plain.on_the_line(subject), subject
    assert (found.rule, found.boundary) == (subject, boundary)


def assert_components(graph, rule):
    """It lists those with a pair u < v. The others hold no collision, or only the swaps of collisions."""
    q, found = graph.q, list(graph.components())
    expected = {
        members: period
        for members, period in plain.components(rule).items()
        if any(vertex // q < vertex % q for vertex in members)
    }
    assert {frozenset(each.vertices): each.period for each in found} == expected
    assert len(found) == len(expected)
    for each in found:
        assert each.size == len(set(each.vertices))
        assert each.has_diagonal == (0 in each.vertices)
        assert each.source in each.vertices
        assert each.source not in graph.diagonal
    return found


def assert_closed_walks(graph, rule, lengths):
    """Returns how many of the lengths some component has, but not through its own source."""
    returns, elsewhere = plain.returns(rule, 12), 0
    for component in graph.components():
        unequal = set(component.vertices) - set(graph.diagonal)
        expected = lengths & set().union(*(returns[vertex] for vertex in unequal))
        found = list(component.closed_walks(asked := set(lengths)))
        assert asked == lengths
        assert sorted(length for length, _ in found) == sorted(expected), rule
        assert all(vertex in unequal and length in returns[vertex] for length, vertex in found)
        elsewhere += len(expected - returns[component.source])
    return elsewhere
