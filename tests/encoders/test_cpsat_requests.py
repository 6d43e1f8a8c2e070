"""The whole models that `complete`, `direct` and `composed` make of a request, before anything sifts their tables."""

import numpy as np
import pytest

from carev_sat import ImpossibleError, generate
from carev_sat.methods.generate import certified, complete
from tests.encoders import definitions
from tests.encoders.definitions import all_tables, as_set
from tests.encoders.listing import solutions, tables_of

# Every first failure of these shapes lies within these sizes.
ALL_SIZES = range(1, 8)


def meeting(states=2, width=3, n=(), boundary="periodic", left=None, **asked):
    """The tables that meet a request, by the definitions."""
    tables = all_tables(states, width)
    if asked.get("strategy"):
        tables = tables[definitions.of_strategy(tables, states, asked["strategy"])]
    for pattern, state in asked.get("fix", {}).items():
        for entry, word in enumerate(definitions.words(states, width)):
            if all(mark in ("*", str(cell)) for mark, cell in zip(pattern, word, strict=True)):
                tables = tables[tables[:, entry] == state]
    tests = {
        "quiescent": lambda _: tables[:, 0] == 0,
        "uses_all_cells": lambda _: definitions.least_sensitivity(tables, states) > 0,
        "min_sensitivity": lambda share: definitions.least_sensitivity(tables, states) >= share,
        "max_degree": lambda degree: definitions.of_degree(tables, states, degree),
        "number_conserving": lambda _: definitions.conserving(tables, states),
        "nonlinear": lambda _: ~definitions.affine(tables, states),
        "all_sizes": lambda _: definitions.reversible(tables, states, ALL_SIZES, boundary, left),
        "irreversible_at": lambda size: ~definitions.reversible(tables, states, [size], boundary, left),
    }
    for name in asked.keys() - {"strategy", "fix"}:
        tables = tables[tests[name](asked[name])]
    return as_set(tables[definitions.reversible(tables, states, np.ravel(n).tolist(), boundary, left)])


class Listed(Exception):
    """Ends `generate` with the tables of a model."""


def first_model_of_complete(monkeypatch, request):
    def listed(table, seed, effort, most, given):
        raise Listed(solutions(table, given))

    monkeypatch.setattr(complete, "solve", listed)
    with pytest.raises(Listed) as caught:
        next(generate(**request, method="complete", count=None))
    return caught.value.args[0]


@pytest.mark.parametrize(
    ("request_", "count"),
    [
        ({"strategy": "I"}, 16),
        ({"strategy": "II"}, 16),
        ({"strategy": "III"}, 6),
        ({"states": 3, "width": 2, "strategy": "I"}, 216),
        ({"states": 3, "width": 2, "strategy": "II"}, 216),
        ({"fix": {"0*1": 1, "11*": 0}}, 16),
        ({"quiescent": True}, 128),
        ({"uses_all_cells": True}, 218),
        ({"min_sensitivity": 0.3}, 106),
        ({"min_sensitivity": 0.75}, 18),
        ({"states": 3, "width": 2, "min_sensitivity": 0.85}, 336),
        ({"max_degree": 0}, 2),
        ({"max_degree": 1}, 16),
        ({"max_degree": 2}, 128),
        ({"states": 3, "width": 2, "max_degree": 1}, 27),
        ({"states": 3, "width": 2, "max_degree": 2}, 729),
        ({"number_conserving": True}, 5),
        ({"states": 3, "width": 2, "number_conserving": True}, 4),
        ({"strategy": "I", "quiescent": True, "uses_all_cells": True, "max_degree": 2}, 5),
    ],
    ids=str,
)
def test_the_complete_model_states_each_constraint_exactly(monkeypatch, request_, count):
    found = first_model_of_complete(monkeypatch, request_)
    assert sorted(found) == sorted(meeting(**request_))
    assert len(found) == count


@pytest.mark.parametrize(
    ("request_", "count"),
    [({"n": 5}, 40), ({"n": 2}, 128), ({"n": 3, "boundary": "null"}, 70), ({"n": 2, "boundary": "null"}, 256)],
    ids=str,
)
def test_the_complete_model_starts_from_conditions_that_every_reversible_rule_meets(monkeypatch, request_, count):
    """Constant rows need different images on a ring, and a rule needs balance once a cell reads a whole window."""
    found = first_model_of_complete(monkeypatch, request_)
    assert set(found) > meeting(**request_)
    assert len(found) == count


@pytest.mark.parametrize(
    ("request_", "count"),
    [
        ({"n": 5}, 16),
        ({"n": 6}, 6),
        ({"n": [2, 5]}, 8),
        ({"n": 5, "irreversible_at": 3}, 2),
        ({"n": 5, "nonlinear": True}, 8),
        ({"all_sizes": True}, 6),
        ({"all_sizes": True, "boundary": "null", "left": 0}, 16),
        ({"n": 4, "boundary": "null"}, 10),
        ({"n": 2, "boundary": "fixed:1,0", "strategy": "II"}, 4),
        ({"n": 5, "boundary": "reflective", "irreversible_at": 4}, 2),
        ({"n": 5, "boundary": "adiabatic"}, 4),
        ({"states": 3, "width": 2, "n": 3, "quiescent": True, "strategy": "I"}, 16),
        ({"states": 3, "width": 2, "all_sizes": True, "nonlinear": True}, 36),
        ({"n": 6, "uses_all_cells": True}, 0),
    ],
    ids=str,
)
def test_the_complete_search_loses_no_rule(request_, count):
    try:
        found = [rule.table for rule in generate(**request_, method="complete", count=None, seed=0)]
    except ImpossibleError:
        found = []
    assert sorted(found) == sorted(meeting(**request_))
    assert len(found) == count


class EveryChoice:
    """Stands in for a random generator. Over several runs it makes every sequence of choices once."""

    def __init__(self):
        self._waiting, self._planned, self._made = [()], (), ()

    def starts_a_run(self):
        if not self._waiting:
            return False
        self._planned, self._made = self._waiting.pop(), ()
        return True

    def choice(self, options):
        options = list(dict.fromkeys(options))
        if len(self._made) == len(self._planned):
            self._waiting += [(*self._made, other) for other in range(1, len(options))]
            self._planned += (0,)
        self._made = self._planned[: len(self._made) + 1]
        return options[self._made[-1]]

    def randint(self, least, most):
        """This draws the number of ranks, and more of them only allow more tables."""
        return most

    def random(self):
        return 0

    def shuffle(self, items):
        pass


def all_that_it_can_find(monkeypatch, method, request):
    """Over all its choices and all solutions, when it asks for no more sensitivity than the request does."""
    found = set()

    def solved(search, table, budget):
        tables = sorted(tables_of(table))
        if table.width == search.request.shape.width:
            found.update(tables)
            return None
        return search.rng.choice(tables)

    def attempt(search, known):
        search.rng = EveryChoice()
        while search.rng.starts_a_run():
            search.find()
        raise Listed

    monkeypatch.setattr(certified.CertifiedSearch, "ambition", lambda _: 0)
    monkeypatch.setattr(certified.CertifiedSearch, "solved", solved)
    monkeypatch.setattr(certified.CertifiedSearch, "attempt", attempt)
    with pytest.raises(Listed):
        next(generate(**request, method=method))
    return found


@pytest.mark.parametrize(
    ("method", "request_", "count"),
    [
        ("direct", {"all_sizes": True}, 6),
        ("direct", {"n": 5}, 16),
        ("direct", {"n": 5, "strategy": "I"}, 8),
        ("direct", {"n": 5, "strategy": "II", "quiescent": True}, 4),
        ("direct", {"n": 5, "strategy": "III"}, 4),
        ("direct", {"n": 5, "irreversible_at": 3}, 2),
        ("direct", {"n": 5, "irreversible_at": 4, "max_degree": 2, "uses_all_cells": True}, 8),
        ("direct", {"n": 5, "min_sensitivity": 0.6}, 2),
        ("direct", {"n": 5, "number_conserving": True}, 3),
        ("direct", {"all_sizes": True, "boundary": "null", "left": 0}, 16),
        ("direct", {"n": [2, 4], "boundary": "null", "irreversible_at": 5}, 2),
        ("direct", {"n": 3, "boundary": "adiabatic"}, 2),
        ("composed", {"all_sizes": True}, 6),
        ("composed", {"n": 5, "strategy": "III"}, 4),
        ("composed", {"states": 3, "width": 2, "n": 3, "strategy": "I", "quiescent": True}, 16),
        ("composed", {"states": 3, "width": 2, "n": 3, "strategy": "II", "irreversible_at": 2, "fix": {"00": 1}}, 8),
        ("composed", {"all_sizes": True, "boundary": "fixed:0,1"}, 4),
        ("composed", {"all_sizes": True, "boundary": "null", "left": 2, "strategy": "II"}, 6),
    ],
    ids=str,
)
def test_a_certified_model_gives_only_rules_that_meet_the_request(monkeypatch, method, request_, count):
    found = all_that_it_can_find(monkeypatch, method, request_)
    assert found <= meeting(**request_)
    assert len(found) == count
