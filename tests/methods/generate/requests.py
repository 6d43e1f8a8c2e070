"""Requests made from a rule that is known to meet them. Its constructions are written here afresh."""

from itertools import product
from math import gcd

import numpy as np

from carev_sat import Rule, measure, spectrum, verify
from carev_sat.model.tables.strategies import linear_form
from tests import oracle

SHAPES = [(2, 3), (2, 4), (2, 5), (2, 6), (2, 7), (2, 9), (3, 2), (3, 3), (3, 4), (4, 3), (5, 2), (5, 3), (6, 3)]
LARGE_SHAPES = [(7, 3), (8, 3), (9, 3), (10, 3), (12, 3), (16, 2), (16, 3)]


def construction(rng, states, width):
    own, kind = (width - 1) // 2, rng.choice(["affine", "affine", "tracks", "marker", "landscape"])
    factors = [k for k in range(2, states) if states % k == 0]
    if kind == "tracks" and factors:
        low, first, second = rng.choice(factors), *rng.sample(range(width), 2)
        return lambda word: word[first] // low * low + word[second] % low
    if kind == "marker" and states > 2:
        place, turns = rng.choice([own, 0, width - 1]), {}

        def turned(word):
            around = tuple(state == 0 for cell, state in enumerate(word) if cell != place)
            return word[place] and 1 + (word[place] + turns.setdefault(around, rng.randrange(states))) % (states - 1)

        return turned
    if kind == "landscape":
        place, pattern = rng.choice([own, 0, width - 1]), rng.choices(range(states), k=width)
        return lambda word: (
            (word[place] + all(word[cell] == pattern[cell] for cell in range(width) if cell != place)) % states
        )
    weights = [
        rng.choice([k for k in range(states) if gcd(k, states) == 1 or rng.random() < 0.3]) for _ in range(width)
    ]
    return lambda word: sum(map(int.__mul__, weights, word)) % states


def request_and_rule(rng, shapes=SHAPES):
    while True:
        states, width = rng.choice(shapes)
        function, inputs, outputs = (
            construction(rng, states, width),
            *(rng.sample(range(states), states) for _ in range(2)),
        )
        words = list(product(range(states), repeat=width))
        rule = Rule([outputs[function([inputs[state] for state in word])] for word in words], states, width)
        n, boundary = rng.choice([5, 7, 8, 24, 25, 25, 101]), rng.choice(("periodic", "periodic", *oracle.BOUNDARIES))
        if verify(rule, n, boundary=boundary, witness=False):
            break
    least = min(rule.sensitivities)
    possible = {
        "strategy": rule.strategies and rng.choice(rule.strategies),
        "uses_all_cells": least > 0,
        "min_sensitivity": int(least * 100) / 100,
        "quiescent": rule.table[0] == 0,
        "fix": [
            f"{''.join(oracle.DIGITS[s] for s in words[r])}={rule.table[r]}"
            for r in rng.sample(range(len(words)), rng.randint(0, 4))
        ],
        "all_sizes": len(words) < 300 and spectrum(rule, boundary=boundary).sentence == "at every size",
        "irreversible_at": [
            size for size in [rng.randint(2, 30)] if not verify(rule, size, boundary=boundary, witness=False)
        ],
        "nonlinear": linear_form(rule.table, states, width) is None,
    }
    if states**n <= 2**14 and rng.random() < 0.5:
        figures = measure(rule, n, boundary=boundary)
        possible["min_cycle"] = int(100 * figures.longest_cycle / states**n) / 100
        possible |= {"max_differential": figures.differential_uniformity, "min_nonlinearity": figures.nonlinearity}
    asked = {name: value for name, value in possible.items() if value and rng.random() < 0.7}
    return {"states": states, "width": width, "n": n, "boundary": boundary} | asked, rule


def assert_meets(rule, states, width, n, boundary, **asked):
    """Each constraint by its definition. Sizes go to the tree, which `generate` does not use for one rule."""
    assert (rule.states, rule.width) == (states, width)
    cube = np.array(list(rule.table)).reshape([states] * width)
    # For each cell, the share of its changes that change the output.
    shares = [
        np.mean([cube != np.roll(cube, change, axis=cell) for change in range(1, states)]) for cell in range(width)
    ]

    def is_reversible(size):
        if states**size <= 600:
            return oracle.reversible(rule, size, boundary)
        return bool(verify(rule, size, boundary=boundary, witness=False))

    def figure(key):
        return getattr(measure(rule, n, boundary=boundary, only=[key]), key)

    def output_at(pattern):
        return cube[tuple(map(oracle.DIGITS.index, pattern))]

    def is_of_strategy(strategy):
        if strategy == "III":
            return shares[2] == 0 and 1 in shares[:2]
        return shares[0 if strategy == "I" else -1] == 1

    tests = {
        "strategy": is_of_strategy,
        "uses_all_cells": lambda _: min(shares) > 0,
        "min_sensitivity": lambda share: min(shares) >= share,
        "quiescent": lambda _: output_at("0" * width) == 0,
        "fix": lambda fixes: all(output_at(fix[:width]) == int(fix[width + 1 :]) for fix in fixes),
        "all_sizes": lambda _: all(map(is_reversible, range(1, 13))),
        "irreversible_at": lambda sizes: not any(map(is_reversible, sizes)),
        "nonlinear": lambda _: linear_form(rule.table, states, width) is None,
        "min_cycle": lambda share: figure("longest_cycle") >= share * states**n,
        "max_differential": lambda most: figure("differential_uniformity") <= most,
        "min_nonlinearity": lambda least: figure("nonlinearity") >= least,
    }
    assert is_reversible(n)
    assert [name for name, value in asked.items() if not tests[name](value)] == []
