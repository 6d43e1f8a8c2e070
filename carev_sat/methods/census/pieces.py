"""The pieces of a backtracking search, of a sample or of Strategy III. They do not depend on who runs them."""

import hashlib
import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from carev_sat.engines import batch
from carev_sat.kernels.backtrack import Search
from carev_sat.kernels.jit import Array
from carev_sat.kernels.sample import draw
from carev_sat.methods.census.backtracking import as_tables, extensions, search_for
from carev_sat.methods.census.job import Job, Outcome, Tally
from carev_sat.methods.census.sizing import refuse_if_too_long
from carev_sat.methods.census.tallying import permutive_mask, tally_candidates
from carev_sat.model.tables.strategies import lines
from carev_sat.runtime import costs

_TRACKED_PREFIXES = 128
_FEWEST_PIECES = 512
_MOST_PIECES = 2**17
# A piece of a search should take about a tenth of a second, and list a few thousand rules.
_PIECES_A_SECOND = 10
_RULES_LISTED_BY_A_PIECE = 4000
# A run has at most so many of the kernels' chunks, and fewer if each of its rules is to be met.
_CHUNKS_IN_A_RUN = 64
_CHUNKS_IN_A_RUN_WITH_RULES = 4
# The rough costs are for 3 states at width 3, with so many pairs of vertices, and they grow with the pair graph.
_PAIRS_OF_THE_COSTS = 81

# A prefix of the search to complete, or the number of a run of samples or of Strategy III rules.
Piece = bytes | int


@dataclass(frozen=True)
class Split:
    """`cut` is the length of the prefixes, or of the runs. With the job, it fixes the pieces."""

    cut: int
    pieces: Sequence[Piece]
    seconds: float = 0

    def fingerprint(self) -> str:
        """A digest of the pieces, by which a checkpoint tells that they are still the same."""
        pieces = self.pieces
        listed = pieces if isinstance(pieces, range) else [bytes(prefix).hex() for prefix in pieces]
        return hashlib.sha256(repr(listed).encode()).hexdigest()


def split(job: Job, cut: int | None = None) -> Split:
    """The pieces of the job, with the `cut` of a checkpoint or else with one that suits its size."""
    if job.sample is not None or job.strategy == "III":
        return _split_into_runs(job, cut)
    if cut is None:
        cut, seconds = estimate(job)
    else:
        cut = min(cut, job.wiring.states**job.wiring.width)
        seconds = 0
    prefixes = [row.tobytes() for found, _ in extensions(_search_of(job), b"", cut) for row in found]
    return Split(cut, prefixes, seconds)


def _split_into_runs(job: Job, cut: int | None) -> Split:
    count = _tables_in_all_runs(job)
    if job.sample is None:
        refuse_if_too_long(count * costs.A_TABLE_ON_A_RING)
    chunk = batch.chunk_length(job.wiring)
    if not cut:
        most_chunks = _CHUNKS_IN_A_RUN_WITH_RULES if job.needs_rules else _CHUNKS_IN_A_RUN
        cut = min(max(count // _FEWEST_PIECES, chunk), most_chunks * chunk)
    runs = (count + cut - 1) // cut
    return Split(cut, range(runs), count * _seconds_for_a_table(job, min(count, chunk)))


def _uses_symmetry(job: Job) -> bool:
    """Backtracking can let one table stand for its orbit only on a ring."""
    return job.wiring.boundary.is_ring and job.symmetric


def _search_of(job: Job) -> Search:
    return search_for(job.surely_reversible_at, job.strategy, _uses_symmetry(job))


def run_piece(job: Job, cut: int, stop: bytearray, piece: Piece) -> Outcome:
    tally = Tally()
    listing = []
    for tables, orbits in _candidates(job, cut, piece):
        if stop[0]:
            break
        more, text = tally_candidates(job, tables, orbits)
        tally += more
        listing.append(text)
    return Outcome(tally, b"".join(listing))


def _candidates(job: Job, cut: int, piece: Piece) -> Iterator[tuple[Array, Array | None]]:
    """Batches of tables, with orbit sizes where each stands for an orbit."""
    if isinstance(piece, bytes):
        search = _search_of(job)
        for found, orbits in extensions(search, piece, len(search.entries)):
            yield as_tables(search, found), (orbits if _uses_symmetry(job) else None)
        return
    end = min((piece + 1) * cut, _tables_in_all_runs(job))
    chunk = batch.chunk_length(job.wiring)
    for first in range(piece * cut, end, chunk):
        yield _numbered_tables(job, first, min(chunk, end - first)), None


def _numbered_tables(job: Job, first: int, count: int) -> Array:
    """A stretch of the tables that the runs go through."""
    if job.sample is None:
        return _third_strategy(job, first, count)
    return samples(job, first, count)


def _seconds_for_a_table(job: Job, count: int) -> float:
    # The first call loads the kernels, so it is not timed.
    batch.decide(_numbered_tables(job, 0, 1), job.wiring)
    started = time.perf_counter()
    batch.decide(_numbered_tables(job, 0, count), job.wiring)
    return (time.perf_counter() - started) / count


def _tables_in_all_runs(job: Job) -> int:
    return job.sample or int(2 * math.factorial(job.wiring.states) ** job.wiring.states)


def samples(job: Job, first: int, count: int) -> Array:
    """Random tables of the strategy. Each depends only on the seed and on its own number, counted from `first`."""
    states = job.wiring.states
    # Strategy III is drawn as a rule of two cells, which then ignores a third.
    width = 2 if job.strategy == "III" else job.wiring.width
    key = int.from_bytes(hashlib.sha256(f"{job.seed}".encode()).digest()[:8])
    tables = np.empty((count, states**width), np.uint8)
    draw(np.uint64(key), first, states, _layouts(job.strategy, states, width), tables)
    if job.strategy == "III":
        return np.repeat(tables, states, axis=1)
    return tables


def _layouts(strategy: str, states: int, width: int) -> Array:
    """The ways to part the entries into groups, in each of which all outputs must be equally frequent."""
    if strategy == "balanced":
        return np.arange(states**width, dtype=np.int64).reshape(1, 1, -1)
    permuted_cells = {"I": [0], "II": [width - 1], "III": [0, 1], "any": []}[strategy]
    layouts = np.array([lines(states, width, cell) for cell in permuted_cells], np.int64)
    return layouts.reshape(len(permuted_cells), states ** (width - 1), states)


def _third_strategy(job: Job, first: int, count: int) -> Array:
    """f(x, y, z) = g(x, y), numbered by which of x and y is permuted, and by each permutation."""
    states = job.wiring.states
    orders = np.array(list(permutations(range(states))), np.uint8)
    numbers, parities = np.divmod(np.arange(first, first + count), 2)
    is_transposed = parities == 1
    # Each digit of a number picks the permutation for one row of its square.
    digits = (numbers[:, None] // len(orders) ** np.arange(states)) % len(orders)
    squares = orders[digits]
    is_latin = permutive_mask(squares.reshape(count, -1), states, 2, 0)
    squares = np.where(is_transposed[:, None, None], squares.swapaxes(1, 2), squares)
    # A Latin square is a permutation in both, so it is kept only once.
    squares = squares[~(is_latin & is_transposed)]
    return np.repeat(squares.reshape(-1, states**2), states, axis=1)


def estimate(job: Job) -> tuple[int, float]:
    """A length of prefix that cuts the search into small pieces, and its seconds. One that is too long is refused."""
    wiring = job.surely_reversible_at
    search = _search_of(job)
    counts, tables = _prefix_counts(search)
    found = 0.0
    if len(tables):
        found = counts[-1] * float(batch.decide(as_tables(search, tables), wiring).mean())
    listed = 0.0
    if job.listing:
        namings = math.factorial(wiring.states) if _uses_symmetry(job) else 1
        listed = found * len(search.source) * namings

    scale = max(1, search.q**2 / _PAIRS_OF_THE_COSTS)
    a_table = costs.A_TABLE_ON_A_RING if _uses_symmetry(job) else costs.A_TABLE_WITH_OPEN_ENDS
    seconds = sum(counts) * wiring.states * costs.A_BACKTRACKING_STEP * scale + counts[-1] * a_table * scale
    if job.needs_rules:
        seconds += found * costs.A_RULE_REPORTED
    refuse_if_too_long(seconds, listed)

    wanted = min(max(seconds * _PIECES_A_SECOND, listed / _RULES_LISTED_BY_A_PIECE, _FEWEST_PIECES), _MOST_PIECES)
    for length, count in enumerate(counts):
        if count >= wanted:
            return length, seconds
    return len(counts) // 2, seconds


def _prefix_counts(search: Search) -> tuple[list[float], Array]:
    """About how many prefixes of each length survive, by following evenly spaced ones down; and the last of those."""
    tracked = np.zeros((1, 0), np.uint8)
    counts = [1.0]
    for length in range(1, len(search.entries) + 1):
        longer = np.concatenate([found for row in tracked for found, _ in extensions(search, row.tobytes(), length)])
        counts.append(counts[-1] * len(longer) / len(tracked))
        tracked = longer[np.linspace(0, len(longer) - 1, min(len(longer), _TRACKED_PREFIXES)).astype(int)]
        if not len(tracked):
            break
    return counts, tracked
