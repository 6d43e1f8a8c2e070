"""The pieces of a propagating search.

A piece does a fixed amount of work, and leaves the rest to two new pieces. So none is long, however uneven the
search is, and the pieces do not depend on who runs them.
"""

import random
import time
from typing import Any, NamedTuple

from carev_sat.engines import batch
from carev_sat.methods.census.job import Job, Outcome, Tally
from carev_sat.methods.census.tallying import tally_candidates
from carev_sat.methods.searches.conserving import setup as conserving
from carev_sat.methods.searches.propagating.layout import UNSET
from carev_sat.methods.searches.propagating.setup import Explored, Search, search_for
from carev_sat.model.rows.cells import DIGITS
from carev_sat.rules.rule import rule_for
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError

# Each generation of pieces may do twice the work of the last, up to a limit.
_FIRST_WORK, _MOST_WORK = 2**16, 2**27
# The work outside the search, in its units.
_WORK_FOR_A_RULE_MET, _WORK_FOR_A_SPECTRUM = 300, 50_000
_FEWEST_PROBES, _LEAST_PROBING, _MOST_PROBING, _SHARE_FOR_PROBING = 32, 10**7, 2 * 10**8, 0.03
_WORK_FOR_A_PROBE = 1500
_TO_TEXT = bytes.maketrans(bytes([*range(len(DIGITS)), UNSET]), f"{DIGITS}.".encode())


class Branches(NamedTuple):
    """Partial tables to complete, with f[0] first."""

    generation: int
    prefixes: tuple[bytes, ...]

    def to_json(self) -> dict[str, Any]:
        return {"generation": self.generation, "tables": [each.translate(_TO_TEXT).decode() for each in self.prefixes]}

    @classmethod
    def from_json(cls, fields: dict[str, Any], states: int, width: int) -> "Branches":
        """Kernels index by these values unchecked, so any that is out of range raises `ValueError`."""
        prefixes = tuple(
            bytes(UNSET if mark == "." else int(mark, states) for mark in text) for text in fields["tables"]
        )
        if int(fields["generation"]) < 0 or any(len(each) != states ** min(width, 13) for each in prefixes):
            raise ValueError
        return cls(int(fields["generation"]), prefixes)


class Estimate(NamedTuple):
    work: float
    seconds: float
    rules: float


def search_of(job: Job) -> Search | conserving.Search:
    wiring = job.wiring
    if not job.number_conserving:
        return search_for(wiring, job.strategy, job.symmetric, job.first_failure)
    on_every_ring = wiring.boundary.is_ring and wiring.n == batch.ALL_SIZES and job.first_failure is None
    is_balanced = on_every_ring or (wiring.boundary.is_ring and job.surely_reversible_at.n >= wiring.width)
    return conserving.search_for(wiring.states, wiring.width, is_balanced, on_every_ring)


def run_piece(job: Job, stop: bytearray, piece: Branches) -> Outcome:
    search, budget = search_of(job), min(_FIRST_WORK << min(piece.generation, 64), _MOST_WORK)
    tally, listing, left, work = Tally(), [], list(piece.prefixes), 0
    while left and work < budget and not stop[0]:
        explored = search.explore(left.pop(0), budget - work, stop, _tables_at_once(job))
        left[:0] = explored.rest
        work += _work_of(job, explored) + 1
        if len(explored.tables):
            more, text = tally_candidates(job, explored.tables, explored.orbits, search.group)
            if search.exact and more.rules < int(explored.orbits.sum()) * search.namings:
                _confirm(job, explored)
            tally += more
            listing.append(text)
    halves = (tuple(left[half::2]) for half in range(2))
    return Outcome(
        tally, b"".join(listing), tuple(Branches(piece.generation + 1, each) for each in halves if each), work
    )


def estimate(job: Job, deadline: Deadline) -> Estimate:
    """Probe at random, with twice as many probes each time, until that has cost a small share of the job."""
    probes, spent = _FEWEST_PROBES, 0
    while True:
        work, rules, cost, samples = _probed(job, probes, deadline)
        probes, spent = 2 * probes, spent + cost
        if spent >= min(work, max(_LEAST_PROBING, min(_SHARE_FOR_PROBING * work, _MOST_PROBING))) / 2:
            break
    started, timed = time.perf_counter(), 1
    for prefix in samples:
        if timed < _LEAST_PROBING / 2:
            timed += run_piece(job, deadline.stop_flag, Branches(3, (prefix,))).work
    return Estimate(work, work * (time.perf_counter() - started) / timed, rules)


def _probed(job: Job, probes: int, deadline: Deadline) -> tuple[float, float, int, list[bytes]]:
    """Knuth's estimate, with a population: each level keeps `probes` of its nodes, which stand for all.

    Gives the work and the rules of the job, the cost of the estimate, and nodes above the heaviest level.
    """
    search, rng = search_of(job), random.Random(probes)
    level, weight, rules, cost = [search.empty], 1.0, 0.0, 0
    levels: list[tuple[float, list[bytes]]] = []
    while level:
        deadline.check()
        nodes = [search.explore(prefix, 1, deadline.stop_flag, 1) for prefix in level]
        levels.append((weight * sum(_work_of(job, node) for node in nodes), level))
        rules += weight * sum(int(node.orbits.sum()) for node in nodes if len(node.orbits)) * search.namings
        cost += sum(node.work + _WORK_FOR_A_PROBE for node in nodes)
        level = [prefix for node in nodes for prefix in node.rest]
        if len(level) > probes:
            stride, offset = len(level) / probes, rng.random()
            level, weight = [level[int((index + offset) * stride)] for index in range(probes)], weight * stride
    heaviest = max(range(len(levels)), key=lambda depth: levels[depth][0])
    above = levels[max(heaviest - 8, 0)][1]
    return sum(work for work, _ in levels), rules, cost, rng.sample(above, len(above))


def _tables_at_once(job: Job) -> int:
    members = 1 if (group := search_of(job).group) is None else len(group) * search_of(job).namings
    return max(1, min(256, 10**5 // members)) if job.needs_rules else 4096


def _work_of(job: Job, explored: Explored) -> int:
    if not len(explored.tables):
        return explored.work
    checking = len(explored.tables) * (
        job.wiring.states ** (2 * job.wiring.width - 1) + _WORK_FOR_A_SPECTRUM * job.by_spectrum
    )
    meeting = int(explored.orbits.sum()) * search_of(job).namings * _WORK_FOR_A_RULE_MET * job.needs_rules
    return int(explored.work + checking + meeting)


def _confirm(job: Job, explored: Explored) -> None:
    """An exact search finds no table that the kernels of `verify_many` reject."""
    if search_of(job).exact and not (reversible := batch.decide(explored.tables, job.wiring)).all():
        rule = rule_for(job.wiring, explored.tables[~reversible][0].tobytes())
        raise FaultError(f"the search found the rule {rule}, which is irreversible")
