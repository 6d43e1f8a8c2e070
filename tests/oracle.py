"""A second statement of the question that shares no code with the product, and rules to put to it."""

import csv
from collections import defaultdict
from itertools import permutations, product
from pathlib import Path

from carev_sat import Cells, Rule

ROOT = Path(__file__).parent.parent
DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz"
PAPER_RULE = "211212112020000020102121201"
BOUNDARIES = ("periodic", "null", "fixed:1,0", "fixed:1,1", "reflective", "adiabatic")


def read_csv(path):
    return list(csv.DictReader((ROOT / path).read_text().splitlines()))


PAPER_ROWS = read_csv("examples/paper_tables.csv")
AWKWARD_ROWS = read_csv("tests/data/awkward_sizes.csv")


def state_at(row, position, boundary):
    n = len(row)
    while not 0 <= position < n:
        if boundary == "periodic":
            position += n if position < 0 else -n
        elif boundary == "reflective":
            position = 0 if n == 1 else -position if position < 0 else 2 * (n - 1) - position
        elif boundary == "adiabatic":
            position = 0 if position < 0 else n - 1
        else:
            return 0 if boundary == "null" else int(boundary[6:].split(",")[position >= n])
    return DIGITS.index(row[position])


def step(subject, row, boundary="periodic"):
    rules = subject.rules if isinstance(subject, Cells) else [Rule.parse(subject)]
    image = ""
    for cell in range(len(row)):
        rule, entry = rules[cell % len(rules)], 0
        for offset in range(rule.width):
            entry = entry * rule.states + state_at(row, cell - rule.left + offset, boundary)
        image += DIGITS[rule.table[entry]]
    return image


def predecessors(subject, n, boundary="periodic"):
    """Each image, with all the rows that map to it."""
    subject = subject if isinstance(subject, Cells) else Rule.parse(subject)
    states = (subject.rules[0] if isinstance(subject, Cells) else subject).states
    found = defaultdict(list)
    for row in map("".join, product(DIGITS[:states], repeat=n)):
        found[step(subject, row, boundary)].append(row)
    return dict(found)


def reversible(subject, n, boundary="periodic"):
    return all(len(rows) == 1 for rows in predecessors(subject, n, boundary).values())


def assert_collides(verdict):
    a, b, image = (str(getattr(verdict.witness, name)) for name in ("a", "b", "image"))
    assert a != b
    assert len(a) == len(b) == verdict.n
    assert step(verdict.rule, a, verdict.boundary) == step(verdict.rule, b, verdict.boundary) == image


def likely_rule(rng, states, width, left=None):
    """Random, affine or nearly a relabelling of one cell, so that a good share is reversible."""
    words, kind = list(product(range(states), repeat=width)), rng.random()
    if kind < 0.1:
        return Rule([rng.randrange(states) for _ in words], states, width, left)
    if kind < 0.5:
        constant, *factors = (rng.randrange(states) for _ in range(width + 1))
        table = [(constant + sum(map(int.__mul__, factors, word))) % states for word in words]
        return Rule(table, states, width, left)
    cell = rng.choice([rng.randrange(width), (width - 1) // 2 if left is None else left])
    usual, rare, chosen = rng.sample(range(states), states), rng.sample(range(states), states), {}
    share = rng.choice([1, 2]) / states ** (width - 1)
    table = [
        chosen.setdefault(word[:cell] + word[cell + 1 :], rare if rng.random() < share else usual)[word[cell]]
        for word in words
    ]
    return Rule(table, states, width, left)


def small_case(rng, most_rows=700):
    """A rule or a list of rules, a size that brute force can reach, and a boundary."""
    states, width = rng.choice([(2, 2), (2, 3), (2, 3), (2, 4), (2, 5), (3, 2), (3, 3), (4, 2)])
    left = rng.randrange(width)
    rules = [likely_rule(rng, states, width, left) for _ in range(rng.choice([1, 1, 2, 3]))]
    n = rng.choice([n for n in range(1, 10) if states**n <= most_rows])
    return rules[0] if len(rules) == 1 else Cells(rules), n, rng.choice(("periodic", *BOUNDARIES))


def family(rule):
    words = list(product(range(rule.states), repeat=rule.width))
    return repr(
        min(
            sorted(
                (tuple(relabel[s] for s in word[::way]), relabel[output])
                for word, output in zip(words, rule.table, strict=True)
            )
            for relabel in permutations(range(rule.states))
            for way in (1, -1)
        )
    )
