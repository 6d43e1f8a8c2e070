"""The estimates of `carev_sat/runtime/costs.py` and of `generate`'s effort, beside the time that the work takes.

All is warm, so the costs of loading are timed apart. An estimate within a factor of ten picks the right method.
"""

import random
import sys
from collections.abc import Iterator
from functools import partial
from importlib import import_module

from benchmarks.measure import Result, best_seconds, usage
from carev_sat import Cells
from carev_sat.engines.interface import Options
from carev_sat.engines.registry import engine
from carev_sat.methods.census import branches, pieces
from carev_sat.methods.census.job import Job
from carev_sat.methods.generate.method import Context
from carev_sat.methods.generate.request import Request
from carev_sat.methods.measure import planning
from carev_sat.methods.measure.question import Question
from carev_sat.rules.placing import automaton_of, wiring_for
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline

_LIST = Cells([90, 150, 150])
_ENGINES = (
    ("pair", "x0 + x4 + x8", 11, "periodic"),
    ("pair", "x0 + x12 + x3*x7 + x4*x5*x11 + x6", 1, "periodic"),
    ("brute", 30, 24, "periodic"),
    ("algebra", _LIST, 30_000, "null"),
)
_FIGURES = (
    ("cycles", 30, 25, "periodic"),
    ("cycles", 30, 23, "null"),
    ("cycles", 150, 2003, "periodic"),
    ("cycles", _LIST, 400, "null"),
    ("most_preimages", _LIST, 30_000, "null"),
    ("differential_uniformity", 30, 17, "periodic"),
    ("inverse_degree", 210, 23, "periodic"),
    ("collisions", "x0 + x1*x4 + x2*x3", 1000, "periodic"),
)
_LOADING = (
    ("flint", costs.LOADING_FLINT),
    ("numpy", costs.LOADING_NUMPY),
    ("carev_sat; carev_sat.verify_many([30], 5)", costs.LOADING_NUMBA),
)


def results() -> Iterator[Result]:
    for library, estimate in _LOADING:
        seconds = min(usage("-c", f"import {library}", program=(sys.executable,)).seconds for _ in range(3))
        yield Result(f"`import {library}`, against its estimate", seconds, estimate)
    for name, *case in _ENGINES:
        automaton, chosen = automaton_of(*case), engine(name)
        (seconds,) = best_seconds(partial(chosen.decide, automaton, Deadline(), Options()), repeats=2)
        yield Result(f"the engine {name} on {_named(*case)}", seconds, chosen.cost(automaton, Options()))
    for key, *case in _FIGURES:
        question = Question(automaton_of(*case), Deadline(), patient=True)
        method = next(each for each in planning.plan(question, [key])[0] if each.cost(question) > costs.A_DEDUCTION)
        (seconds,) = best_seconds(partial(method.find, question, [key]), repeats=1)
        yield Result(f"{key} of {_named(*case)}", seconds, method.cost(question))
    yield from _census()
    yield from _efforts()


def _named(rule: object, n: int, boundary: str) -> str:
    return f"`{'90,150,150' if rule is _LIST else rule}`, n = {n}, {boundary}"


def _census() -> Iterator[Result]:
    job = Job(wiring_for(25, 3, 3, None, "periodic"), "any")
    split = pieces.split(job)
    (seconds,) = best_seconds(
        lambda: [pieces.run_piece(job, split.cut, bytearray(1), p) for p in split.pieces], repeats=1
    )
    yield Result("a census by backtracking", seconds, split.seconds)
    piece = branches.Branches(10, (branches.search_of(job).empty,))
    (seconds,) = best_seconds(partial(branches.run_piece, job, bytearray(1), piece), repeats=2)
    work = branches.run_piece(job, bytearray(1), piece).work
    yield Result("a piece of the propagating search", seconds, work * costs.A_UNIT_OF_PROPAGATION)


def _efforts() -> Iterator[Result]:
    request = Request(wiring_for(1, 4, 3, None, "periodic"), "any", (25,), False, (), (), False, False, 0.0)
    for name in ("affine", "tracks", "markers", "layers", "sampling", "propagating", "composed", "direct"):
        context = Context(request, random.Random(0), Deadline(), 10)
        method = import_module(f"carev_sat.methods.generate.{name}").Search(context)
        method.attempt(set())
        before = method.effort
        (seconds,) = best_seconds(lambda method=method: [method.attempt(set()) for _ in range(5)], repeats=1)
        yield Result(
            f"five attempts of `generate`'s method {name}, against its effort", seconds, method.effort - before
        )
