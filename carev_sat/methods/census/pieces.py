"""The pieces of a backtracking search, of a sample or of Strategy III. They do not depend on who runs them."""

import hashlib
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from carev_sat.engines import batch
from carev_sat.kernels.jit import Array
from carev_sat.kernels.sample import draw
from carev_sat.methods.census.backtracking import as_tables, extensions, search_for
from carev_sat.methods.census.job import Job, Outcome, Tally
from carev_sat.methods.census.sizing import refuse_if_too_long
from carev_sat.methods.census.tallying import permutive_mask, tally_candidates
from carev_sat.model.tables.strategies import lines
from carev_sat.runtime import costs

_TRACKED_PREFIXES = 128
_FEWEST_PIECES, _MOST_PIECES = 512, 2**17

# A prefix of the search to complete, or the number of a run of samples or of Strategy III rules.
Piece = bytes | int


@dataclass(frozen=True)
class Split:
    """`cut` is the length of the prefixes, or of the runs. With the job, it fixes the pieces."""

    cut: int
    pieces: Sequence[Piece]
    seconds: float = 0

    def fingerprint(self) -> str:
        listed = repr(self.pieces) if isinstance(self.pieces, range) else [bytes(p).hex() for p in self.pieces]
        return hashlib.sha256(str(listed).encode()).hexdigest()


def split(job: Job, cut: int | None = None) -> Split:
    if job.sample is not None or job.strategy == "III":
        count = _run_total(job)
        if job.sample is None:
            refuse_if_too_long(count * costs.A_TABLE_ON_A_RING)
        chunk = batch.chunk_length(job.wiring)
        cut = cut or min(max(count // _FEWEST_PIECES, chunk), (4 if job.needs_rules else 64) * chunk)
        return Split(cut, range(-(-count // cut)), count * _seconds_for_a_table(job, min(count, chunk)))
    cut, seconds = estimate(job) if cut is None else (min(cut, job.wiring.states**job.wiring.width), 0)
    search = search_for(job.surely_reversible_at, job.strategy, job.wiring.boundary.is_ring and job.symmetric)
    return Split(cut, [row.tobytes() for found, _ in extensions(search, b"", cut) for row in found], seconds)


def run_piece(job: Job, cut: int, stop: bytearray, piece: Piece) -> Outcome:
    tally, listing = Tally(), []
    for tables, orbits in _candidates(job, cut, piece):
        if stop[0]:
            break
        more, text = tally_candidates(job, tables, orbits)
        tally += more
        listing.append(text)
    return Outcome(tally, b"".join(listing))


def _candidates(job: Job, cut: int, piece: Piece) -> Iterator[tuple[Array, Array | None]]:
    """Batches of tables, with orbit sizes where each stands for an orbit."""
    symmetric = job.wiring.boundary.is_ring and job.symmetric
    if isinstance(piece, bytes):
        search = search_for(job.surely_reversible_at, job.strategy, symmetric)
        for found, orbits in extensions(search, piece, len(search.entries)):
            yield as_tables(search, found), orbits if symmetric else None
        return
    end, chunk = min((piece + 1) * cut, _run_total(job)), batch.chunk_length(job.wiring)
    for first in range(piece * cut, end, chunk):
        make = _third_strategy if job.sample is None else samples
        yield make(job, first, min(chunk, end - first)), None


def _seconds_for_a_table(job: Job, count: int) -> float:
    make = _third_strategy if job.sample is None else samples
    batch.decide(make(job, 0, 1), job.wiring)
    started = time.perf_counter()
    batch.decide(make(job, 0, count), job.wiring)
    return (time.perf_counter() - started) / count


def _run_total(job: Job) -> int:
    return job.sample or int(2 * math.factorial(job.wiring.states) ** job.wiring.states)


def samples(job: Job, first: int, count: int) -> Array:
    states, width = job.wiring.states, 2 if job.strategy == "III" else job.wiring.width
    cells = {"I": [0], "II": [width - 1], "III": [0, 1]}.get(job.strategy, [])
    layouts = np.array([lines(states, width, cell) for cell in cells], np.int64).reshape(
        len(cells), states ** (width - 1), states
    )
    if job.strategy == "balanced":
        layouts = np.arange(states**width, dtype=np.int64).reshape(1, 1, -1)
    key = int.from_bytes(hashlib.sha256(f"{job.seed}".encode()).digest()[:8])
    tables = np.empty((count, states**width), np.uint8)
    draw(np.uint64(key), first, states, layouts, tables)
    return np.repeat(tables, states, axis=1) if job.strategy == "III" else tables


def _third_strategy(job: Job, first: int, count: int) -> Array:
    """f(x, y, z) = g(x, y), numbered by which of x and y is permuted, and by each permutation."""
    states = job.wiring.states
    orders = np.array(list(permutations(range(states))), np.uint8)
    numbers, transposed = np.divmod(np.arange(first, first + count), 2)
    squares = orders[numbers[:, None] // len(orders) ** np.arange(states) % len(orders)]
    # A Latin square is a permutation in both, so it is kept only once.
    latin = permutive_mask(squares.reshape(count, -1), states, 2, 0)
    squares = np.where(transposed[:, None, None], squares.swapaxes(1, 2), squares)[~(latin & (transposed == 1))]
    return np.repeat(squares.reshape(-1, states**2), states, axis=1)


def estimate(job: Job) -> tuple[int, float]:
    """Follow evenly spaced prefixes down, for a length that cuts the search into small pieces, and its seconds."""
    wiring, ring = job.surely_reversible_at, job.wiring.boundary.is_ring and job.symmetric
    search = search_for(wiring, job.strategy, ring)
    tracked, widths = np.zeros((1, 0), np.uint8), [1.0]
    while len(tracked) and (length := len(widths)) <= len(search.entries):
        longer = np.concatenate([found for row in tracked for found, _ in extensions(search, row.tobytes(), length)])
        widths.append(widths[-1] * len(longer) / len(tracked))
        tracked = longer[np.linspace(0, len(longer) - 1, min(len(longer), _TRACKED_PREFIXES)).astype(int)]
    found = widths[-1] * float(batch.decide(as_tables(search, tracked), wiring).mean()) if len(tracked) else 0
    listed = found * len(search.source) * (math.factorial(wiring.states) if ring else 1) * job.listing
    # The rough costs are for 3 states at width 3, and grow with the pair graph.
    pairs = max(1, search.q**2 / 81)
    seconds = (
        sum(widths) * wiring.states * costs.A_BACKTRACKING_STEP * pairs
        + widths[-1] * (costs.A_TABLE_ON_A_RING if ring else costs.A_TABLE_WITH_OPEN_ENDS) * pairs
        + found * costs.A_RULE_REPORTED * job.needs_rules
    )
    refuse_if_too_long(seconds, listed)
    # A piece should take about a tenth of a second, and list a few thousand rules.
    wanted = min(max(seconds * 10, listed / 4000, _FEWEST_PIECES), _MOST_PIECES)
    return next((length for length, width in enumerate(widths) if width >= wanted), len(widths) // 2), seconds
