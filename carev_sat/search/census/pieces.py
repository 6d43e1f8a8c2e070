"""Cutting a census into pieces that do not depend on who runs them, and running one."""

import hashlib
import math
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from carev_sat.engines import batch
from carev_sat.kernels.jit import Array
from carev_sat.kernels.sample import draw
from carev_sat.model.strategies import lines
from carev_sat.runtime.errors import InputError
from carev_sat.search.census.backtracking import as_tables, extensions, search_for
from carev_sat.search.census.job import Job, Tally
from carev_sat.search.census.tallying import permutive_mask, tally_found

MAX_CORE_SECONDS = 7 * 86_400
MAX_LISTED = 10**9
# Rough costs, only for telling minutes from years and for sizing pieces.
_STEP_SECONDS, _RING_SECONDS, _OPEN_SECONDS, _REPORT_SECONDS = 3e-7, 1e-6, 5e-6, 3e-4
_HOPELESS_LOG10 = 15
_TRACKED_PREFIXES = 128
_FEWEST_PIECES, _MOST_PIECES = 512, 2**17

# A prefix of the search to complete, or the number of a run of samples or of Strategy III rules.
Piece = bytes | int


@dataclass(frozen=True)
class Split:
    """`cut` is the length of the prefixes, or of the runs. With the job, it fixes the pieces."""

    cut: int
    pieces: Sequence[Piece]

    def fingerprint(self) -> str:
        listed = repr(self.pieces) if isinstance(self.pieces, range) else [bytes(p).hex() for p in self.pieces]
        return hashlib.sha256(str(listed).encode()).hexdigest()


def refuse_if_hopeless(job: Job) -> None:
    """A bound that needs no search: the permutive rules alone are too many."""
    lattice = job.lattice
    if job.sample is None:
        relabellings = math.log10(math.factorial(lattice.states))
        free_lines = lattice.states ** (1 if job.strategy == "III" else lattice.width - 1)
        if (log_rules := relabellings * (free_lines - 2)) > _HOPELESS_LOG10:
            raise _too_large(log_rules + math.log10(_STEP_SECONDS))


def split(job: Job, cut: int | None = None) -> Split:
    if job.sample is not None or job.strategy == "III":
        count = _run_total(job)
        if job.sample is None and count * _RING_SECONDS > MAX_CORE_SECONDS:
            raise _too_large(math.log10(count * _RING_SECONDS))
        chunk = batch.chunk_length(job.lattice)
        cut = cut or min(max(count // _FEWEST_PIECES, chunk), (4 if job.needs_rules else 64) * chunk)
        return Split(cut, range(-(-count // cut)))
    cut = _prefix_length(job) if cut is None else min(cut, job.lattice.states**job.lattice.width)
    search = search_for(job.lattice, job.strategy, job.lattice.boundary.is_ring)
    return Split(cut, [row.tobytes() for found, _ in extensions(search, b"", cut) for row in found])


def run_piece(job: Job, cut: int, piece: Piece, stop: threading.Event | None = None) -> tuple[Tally, bytes]:
    """The piece's tally, and its lines of the listing."""
    tally, listing = Tally(), []
    for tables, orbits in _candidates(job, cut, piece):
        if stop and stop.is_set():
            break
        reversible = batch.decide(tables, job.lattice)
        more, text = tally_found(job, tables[reversible], None if orbits is None else orbits[reversible])
        tally += more
        listing.append(text)
    return tally, b"".join(listing)


def _candidates(job: Job, cut: int, piece: Piece) -> Iterator[tuple[Array, Array | None]]:
    """Batches of tables, with orbit sizes where each stands for an orbit."""
    symmetric = job.lattice.boundary.is_ring
    if isinstance(piece, bytes):
        search = search_for(job.lattice, job.strategy, symmetric)
        for found, orbits in extensions(search, piece, len(search.entries)):
            yield as_tables(search, found), orbits if symmetric else None
        return
    end, chunk = min((piece + 1) * cut, _run_total(job)), batch.chunk_length(job.lattice)
    for first in range(piece * cut, end, chunk):
        make = _third_strategy if job.sample is None else samples
        yield make(job, first, min(chunk, end - first)), None


def _run_total(job: Job) -> int:
    return job.sample or int(2 * math.factorial(job.lattice.states) ** job.lattice.states)


def samples(job: Job, first: int, count: int) -> Array:
    states, width = job.lattice.states, 2 if job.strategy == "III" else job.lattice.width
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
    states = job.lattice.states
    orders = np.array(list(permutations(range(states))), np.uint8)
    numbers, transposed = np.divmod(np.arange(first, first + count), 2)
    squares = orders[numbers[:, None] // len(orders) ** np.arange(states) % len(orders)]
    latin = permutive_mask(squares.reshape(count, -1), states, 2, 0)
    squares = np.where(transposed[:, None, None], squares.swapaxes(1, 2), squares)[~(latin & (transposed == 1))]
    return np.repeat(squares.reshape(-1, states**2), states, axis=1)


def _prefix_length(job: Job) -> int:
    """Estimate the search by following evenly spaced prefixes down, and cut it into small pieces."""
    lattice, ring = job.lattice, job.lattice.boundary.is_ring
    search = search_for(lattice, job.strategy, ring)
    tracked, widths = np.zeros((1, 0), np.uint8), [1.0]
    while len(tracked) and (length := len(widths)) <= len(search.entries):
        longer = np.concatenate([found for row in tracked for found, _ in extensions(search, row.tobytes(), length)])
        widths.append(widths[-1] * len(longer) / len(tracked))
        tracked = longer[np.linspace(0, len(longer) - 1, min(len(longer), _TRACKED_PREFIXES)).astype(int)]
    found = widths[-1] * float(batch.decide(as_tables(search, tracked), lattice).mean()) if len(tracked) else 0
    listed = found * len(search.source) * (math.factorial(lattice.states) if ring else 1) * job.listing
    seconds = (
        sum(widths) * lattice.states * _STEP_SECONDS
        + widths[-1] * (_RING_SECONDS if ring else _OPEN_SECONDS)
        + found * _REPORT_SECONDS * job.needs_rules
    )
    if seconds > MAX_CORE_SECONDS:
        raise _too_large(math.log10(seconds))
    if listed > MAX_LISTED:
        raise InputError(f"the list would have about {listed:.0e} rules; count without -o, or use --sample or generate")
    wanted = min(max(seconds * 10, listed / 4000, _FEWEST_PIECES), _MOST_PIECES)
    return next((length for length, width in enumerate(widths) if width >= wanted), len(widths) // 2)


def _too_large(log_seconds: float) -> InputError:
    years = log_seconds - math.log10(365 * 86_400)
    estimate = f"10^{years:.0f} years" if years > 2 else f"{10**years * 365:,.0f} days"
    return InputError(
        f"this census is too large to finish: an estimated {estimate} on one core\n"
        "estimate the share with --sample K, or find rules with `carev-sat generate`"
    )
