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
_FIRST_WORK = 2**16
_MOST_WORK = 2**27
_MOST_DOUBLINGS = 64
# The work outside the search, in its units.
_WORK_FOR_A_RULE_MET = 300
_WORK_FOR_A_SPECTRUM = 50_000
_WORK_FOR_A_PROBE = 1500
# One call of the search gives at most so many tables; fewer if each of their rules is to be met.
_TABLES_AT_ONCE = 4096
_ORBITS_AT_ONCE = 256
_RULES_AT_ONCE = 10**5
# The estimate may take this share of the job's work, between these bounds.
_SHARE_FOR_PROBING = 0.03
_LEAST_PROBING = 10**7
_MOST_PROBING = 2 * 10**8
_FEWEST_PROBES = 32
# The speed is timed on pieces of this generation, which start so many levels above the one with the most work.
_TIMED_GENERATION = 3
_LEVELS_ABOVE_THE_HEAVIEST = 8
# No census is this wide, and a damaged checkpoint must not ask for a huge power.
_WIDTH_PAST_ANY = 13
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
        generation = int(fields["generation"])
        entries = states ** min(width, _WIDTH_PAST_ANY)
        prefixes = tuple(
            bytes(UNSET if mark == "." else int(mark, states) for mark in text) for text in fields["tables"]
        )
        if generation < 0 or any(len(each) != entries for each in prefixes):
            raise ValueError
        return cls(generation, prefixes)


class Estimate(NamedTuple):
    """Of the whole job, on one core."""

    work: float
    seconds: float
    rules: float


class _Probing(NamedTuple):
    """The `work` and `rules` of the job as one round of probes sees them, its own `cost`, and some typical nodes."""

    work: float
    rules: float
    cost: int
    typical: list[bytes]


def search_of(job: Job) -> Search | conserving.Search:
    if not job.number_conserving:
        return search_for(job.wiring, job.strategy, job.symmetric, job.first_failure)
    if job.first_failure == 1:
        # Such a job counts rules that are reversible on no ring at all.
        return conserving.search_for(job.wiring, reversible_at=None)
    return conserving.search_for(job.wiring, job.surely_reversible_at.n)


def run_piece(job: Job, stop: bytearray, piece: Branches) -> Outcome:
    search = search_of(job)
    budget = min(_FIRST_WORK << min(piece.generation, _MOST_DOUBLINGS), _MOST_WORK)
    left = list(piece.prefixes)
    tally = Tally()
    listing = []
    work = 0
    while left and work < budget and not stop[0]:
        explored = search.explore(left.pop(0), budget - work, stop, _tables_at_once(job))
        left[:0] = explored.rest
        work += _work_of(job, explored) + 1
        if len(explored.tables):
            more, text = tally_candidates(job, explored.tables, explored.orbits, search.group)
            if search.exact and more.rules < _rules_of(job, explored):
                _confirm(job, explored)
            tally += more
            listing.append(text)
    halves = (left[0::2], left[1::2])
    rest = tuple(Branches(piece.generation + 1, tuple(half)) for half in halves if half)
    return Outcome(tally, b"".join(listing), rest, work)


def estimate(job: Job, deadline: Deadline) -> Estimate:
    """Probe at random, with twice as many probes each time, until that has cost a small share of the job."""
    probes = _FEWEST_PROBES
    spent = 0
    while True:
        found = _probed(job, probes, deadline)
        spent += found.cost
        allowed = max(_LEAST_PROBING, min(_SHARE_FOR_PROBING * found.work, _MOST_PROBING))
        # The next round would cost as much as all so far.
        if spent >= min(found.work, allowed) / 2:
            break
        probes *= 2
    return Estimate(found.work, found.work * _seconds_for_a_unit(job, found.typical, deadline), found.rules)


def _seconds_for_a_unit(job: Job, prefixes: list[bytes], deadline: Deadline) -> float:
    """How long a unit of work takes on this machine, by running short pieces."""
    started = time.perf_counter()
    work = 1
    for prefix in prefixes:
        if work >= _LEAST_PROBING / 2:
            break
        work += run_piece(job, deadline.stop_flag, Branches(_TIMED_GENERATION, (prefix,))).work
    return (time.perf_counter() - started) / work


def _probed(job: Job, probes: int, deadline: Deadline) -> _Probing:
    """Knuth's estimate, with a population: each level keeps `probes` of its nodes, and each stands for `weight`."""
    search = search_of(job)
    rng = random.Random(probes)
    level = [search.empty]
    weight = 1.0
    rules = 0.0
    cost = 0
    levels: list[list[bytes]] = []
    work_of_levels: list[float] = []
    while level:
        deadline.check()
        # With a budget of 1, the search visits one node and hands back its children.
        nodes = [search.explore(prefix, 1, deadline.stop_flag, 1) for prefix in level]
        levels.append(level)
        work_of_levels.append(weight * sum(_work_of(job, node) for node in nodes))
        rules += weight * sum(_rules_of(job, node) for node in nodes if len(node.tables))
        cost += sum(node.work + _WORK_FOR_A_PROBE for node in nodes)
        level = [prefix for node in nodes for prefix in node.rest]
        if len(level) > probes:
            stride = len(level) / probes
            offset = rng.random()
            level = [level[int((index + offset) * stride)] for index in range(probes)]
            weight *= stride
    heaviest = work_of_levels.index(max(work_of_levels))
    typical = levels[max(heaviest - _LEVELS_ABOVE_THE_HEAVIEST, 0)]
    return _Probing(sum(work_of_levels), rules, cost, rng.sample(typical, len(typical)))


def _tables_at_once(job: Job) -> int:
    if not job.needs_rules:
        return _TABLES_AT_ONCE
    search = search_of(job)
    largest_orbit = 1 if search.group is None else len(search.group) * search.namings
    return max(1, min(_ORBITS_AT_ONCE, _RULES_AT_ONCE // largest_orbit))


def _rules_of(job: Job, explored: Explored) -> int:
    """How many rules the tables found stand for."""
    return int(explored.orbits.sum()) * search_of(job).namings


def _work_of(job: Job, explored: Explored) -> int:
    """The work of the search, and of tallying the tables that it found."""
    work = explored.work
    tables = len(explored.tables)
    if tables:
        pair_edges = job.wiring.states ** (2 * job.wiring.width - 1)
        work += tables * pair_edges
        if job.by_spectrum:
            work += tables * _WORK_FOR_A_SPECTRUM
        if job.needs_rules:
            work += _rules_of(job, explored) * _WORK_FOR_A_RULE_MET
    return work


def _confirm(job: Job, explored: Explored) -> None:
    """An exact search finds no table that the kernels of `verify_many` reject."""
    reversible = batch.decide(explored.tables, job.wiring)
    if not reversible.all():
        rule = rule_for(job.wiring, explored.tables[~reversible][0].tobytes())
        raise FaultError(f"the search found the rule {rule}, which is irreversible")
