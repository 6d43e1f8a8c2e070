"""Setting up the backtracking search: its order of entries, its symmetries and what it may prune."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product

import numpy as np

from carev_sat.engines.batch import ALL_SIZES
from carev_sat.kernels.backtrack import Search, extend
from carev_sat.kernels.jit import Array
from carev_sat.mathematics.digits import index_of, word_of
from carev_sat.model.tables.families import symmetries
from carev_sat.model.tables.strategies import lines
from carev_sat.model.wiring import Wiring

# The search goes through all rows of each ring that is this small, and whose size divides the job's.
_MAX_RING_CELLS = 11
_MAX_RING_ROWS = 2200
_STEPS_AT_ONCE = 500_000
_FOUND_AT_ONCE = 1024


@lru_cache(maxsize=8)
def search_for(wiring: Wiring, strategy: str, symmetric: bool) -> Search:
    """With `symmetric`, for rings only, it finds one rule of each orbit under `orbit_symmetries`.

    Constant rows need different images on any ring, so relabelling outputs can make f(a, ..., a) = a.
    """
    n, states, width = wiring.n, wiring.states, wiring.width
    size = states**width
    words = [word_of(entry, states, width) for entry in range(size)]
    # Few states first: walks over a small alphabet close early, so they prune early.
    entries = sorted(range(size), key=lambda entry: (len(set(words[entry])) > 1, max(words[entry]), entry))
    # The search knows an entry by its place in that order.
    place = np.argsort(entries)

    forced = np.full(size, -1, np.int64)
    if symmetric:
        forced[:states] = range(states)
        group = orbit_symmetries(wiring, strategy)
    else:
        group = [(list(range(size)), list(range(states)))]
    # A permutation in an end cell has no diamond.
    longest_diamond = 0 if strategy in ("I", "II") else _longest_diamond(wiring)
    must_balance = strategy == "balanced" or n == ALL_SIZES or n >= width
    rings, offsets, necklace = _small_rings(wiring, place)
    return Search(
        states=states,
        q=size // states,
        entries=np.array(entries, np.int64),
        forced=forced,
        rivals=_rivals(wiring, strategy, place),
        most=size // states if must_balance else size,
        source=np.array([place[np.array(source)[entries]] for source, _ in group], np.int64),
        relabel=np.array([relabel for _, relabel in group], np.int64),
        rings=rings,
        rings_ready=np.searchsorted(rings.max(axis=1), np.arange(size + 1)).astype(np.int64),
        ring_offsets=offsets,
        necklace=necklace,
        longest_diamond=longest_diamond,
    )


def _rivals(wiring: Wiring, strategy: str, place: Array) -> Array:
    """For each place, the earlier places whose outputs the strategy forbids it, padded with -1."""
    if strategy not in ("I", "II"):
        return np.empty((len(place), 0), np.int64)
    rivals = np.full((len(place), wiring.states - 1), -1, np.int64)
    for line in lines(wiring.states, wiring.width, 0 if strategy == "I" else wiring.width - 1):
        places = sorted(place[line])
        for rank, later in enumerate(places):
            rivals[later, :rank] = places[:rank]
    return rivals


def _longest_diamond(wiring: Wiring) -> int:
    """The most edges of a diamond that is surely a collision on this lattice."""
    # A shortest diamond takes no pair of entries twice.
    longest_needed: int = wiring.states ** (2 * wiring.width)
    if wiring.n == ALL_SIZES:
        return longest_needed
    # A diamond of L edges spans L + width - 1 cells. On an open lattice it keeps one more from each end.
    room = wiring.n - (wiring.width - 1)
    if not wiring.boundary.is_ring:
        room -= 2
    return max(0, min(room, longest_needed))


@lru_cache(maxsize=8)
def orbit_symmetries(wiring: Wiring, strategy: str) -> list[tuple[list[int], list[int]]]:
    """Relabelling, and mirroring unless it would swap Strategies I and II."""
    group = symmetries(wiring.states, wiring.width, mirror=strategy in ("any", "balanced"))
    return [(source, list(relabel)) for source, relabel in group]


def checks_whole_ring(wiring: Wiring) -> bool:
    """Whether it goes through all rows of the ring. Then it prunes by the very question, and is the quicker search."""
    return _is_small_ring(wiring.states, wiring.n)


def _is_small_ring(states: int, cells: int) -> bool:
    return cells <= _MAX_RING_CELLS and bool(states**cells <= _MAX_RING_ROWS)


def extensions(search: Search, prefix: bytes, length: int) -> Iterator[tuple[Array, Array]]:
    """Batches of the surviving ways to lengthen `prefix`, in the search's order, with their orbit sizes."""
    cursor = np.zeros(len(search.entries), np.uint8)
    cursor[: len(prefix)] = list(prefix)
    finished = False
    while not finished:
        found = np.empty((_FOUND_AT_ONCE, length), np.uint8)
        orbits = np.empty(_FOUND_AT_ONCE, np.int64)
        count, finished = extend(search, cursor, len(prefix), length, _STEPS_AT_ONCE, found, orbits)
        yield found[:count], orbits[:count]


def as_tables(search: Search, found: Array) -> Array:
    """Whole rows of the search, with their outputs put back in the order of the entries."""
    return np.ascontiguousarray(found[:, np.argsort(search.entries)])


def _small_rings(wiring: Wiring, place: Array) -> tuple[Array, Array, Array]:
    """One row from each necklace of each small size that divides n, in the order that they are completed.

    A bijection that commutes with rotation maps the necklaces of one period onto each other. The three arrays have the
    places that each such row reads, padded with -1; where the rows of its size start in the third; and for every row
    of every size, the number of its necklace, or -1 if it has a shorter period.
    """
    states = wiring.states
    sizes = []
    if wiring.boundary.is_ring:
        divisors = [size for size in range(1, _MAX_RING_CELLS + 1) if wiring.n % size == 0]
        sizes = [size for size in divisors if _is_small_ring(states, size)]
    rings: list[tuple[list[int], int]] = []
    necklace: list[int] = []
    for size in sizes:
        offset = len(necklace)
        ring = replace(wiring, n=size)
        necklace += [-1] * states**size
        for row in map(bytes, product(range(states), repeat=size)):
            turns = [row[cut:] + row[:cut] for cut in range(size)]
            if all(row < turn for turn in turns[1:]):
                for turn in turns:
                    necklace[offset + index_of(turn, states)] = len(rings)
                rings.append((place[ring.entries_read(row)].tolist(), offset))
    rings.sort(key=lambda ring: max(ring[0]))
    padded = np.full((len(rings), max(sizes, default=1)), -1, np.int64)
    for index, (places, _) in enumerate(rings):
        padded[index, : len(places)] = places
    return padded, np.array([offset for _, offset in rings], np.int64), np.array(necklace, np.int64)
