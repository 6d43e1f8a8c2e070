"""Many tables of one shape at once, in compiled kernels."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from carev_sat.kernels import sliced
from carev_sat.kernels.decide import decide as decide_kernel
from carev_sat.kernels.jit import Array, is_loaded
from carev_sat.kernels.open_ends import NO_COLLISION, UNDECIDED
from carev_sat.kernels.plan import ALL_SIZES, HUGE, LIMB_BITS, Plan
from carev_sat.model.wiring import Wiring
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import vertex_count
from carev_sat.runtime.threads import in_threads

__all__ = ["ALL_SIZES", "chunk_length", "decide", "decide_arrays", "first_failures"]

# In pairs of entries, over all the tables of one call.
_CHUNK_WORK = 3 * 10**7
_MOST_IN_A_CHUNK = 2**15
# Each thread gets a few pieces, so that the threads end together.
_PIECES_A_JOB = 4
_FEWEST_IN_A_PIECE = 2048
# Slicing is for many small tables, if this share of a sample is reversible.
_FEWEST_SLICED = 512
_MOST_SLICED_ENTRIES = 128
_SAMPLE = 8
_LEAST_REVERSIBLE_SHARE = 1 / 4
# Slicing proves a rule by showing that the period of each component is a multiple of one of these, and n is not.
_PRIME_POWERS = ((2, 4, 8), (3, 9), (5,))


def decide(tables: Array, wiring: Wiring) -> Array:
    """Which rows of `tables`, a contiguous uint8 array, are reversible. At n = ALL_SIZES: at every size."""
    if not _is_worth_slicing(tables, wiring):
        return _decide_each(tables, wiring)
    links, moduli = _slicing(wiring)
    verdicts = np.empty(len(tables), np.bool_)
    sliced.prove(_read_only(tables), wiring.states, _plan(wiring).q, links, moduli, verdicts)
    if not verdicts.all():
        verdicts[~verdicts] = _decide_each(tables[~verdicts], wiring)
    return verdicts


def _is_worth_slicing(tables: Array, wiring: Wiring) -> bool:
    """Slicing only proves rules reversible, so it pays where a sample shows that many are."""
    plan = _plan(wiring)
    if len(tables) < _FEWEST_SLICED or not plan.ring or plan.small_decides or tables.shape[1] > _MOST_SLICED_ENTRIES:
        return False
    sample = np.ascontiguousarray(tables[:: len(tables) // _SAMPLE])
    return int(_decide_each(sample, wiring).sum()) >= _LEAST_REVERSIBLE_SHARE * len(sample)


@lru_cache(maxsize=16)
def _slicing(wiring: Wiring) -> tuple[Array, Array]:
    """The possible edges, and the least powers of small primes that do not divide n."""
    moduli = []
    for powers in _PRIME_POWERS:
        not_dividing = [power for power in powers if wiring.n % power]
        moduli += not_dividing[:1]
    return sliced.links_of(wiring.states, _plan(wiring).q), np.array(moduli, np.int64)


def _read_only(tables: Array) -> Array:
    """A view that gives every caller one signature, so that a kernel is compiled once."""
    view = tables.view()
    view.flags.writeable = False
    return view


def _decide_each(tables: Array, wiring: Wiring) -> Array:
    outcomes = np.empty(len(tables), np.uint8)
    decide_kernel(_read_only(tables), _plan(wiring), outcomes)
    if (outcomes == UNDECIDED).any():
        raise UndecidedError("the sets of pairs of a rule did not repeat within the work allowed")
    return np.asarray(outcomes == NO_COLLISION)


def first_failures(tables: Array, wiring: Wiring) -> Array:
    """For each table, the least ring on which it is irreversible, or `girth.NEVER`."""
    from carev_sat.kernels import girth

    sizes = np.empty(len(tables), np.int64)
    q = vertex_count(wiring.states, wiring.width)
    girth.first_failures(_read_only(np.ascontiguousarray(tables)), wiring.states, q, sizes)
    return sizes


def chunk_length(wiring: Wiring) -> int:
    """How many tables to give one call, so that even the slowest take a fraction of a second."""
    return max(1, min(_MOST_IN_A_CHUNK, _CHUNK_WORK // int(wiring.states ** (2 * wiring.width))))


@lru_cache(maxsize=1024)
def _plan(wiring: Wiring) -> Plan:
    n, width = wiring.n, wiring.width
    is_ring = wiring.boundary.is_ring
    small_decides = ALL_SIZES < n <= width
    small_sizes = [n] if small_decides else _refuting_sizes(wiring)
    if is_ring:
        # A ring has no ends, but the kernel needs arrays of one type.
        head = tail = [[0]]
    else:
        head, tail = replace(wiring, n=width + 1).end_entries()
    return Plan(
        states=wiring.states,
        width=width,
        q=vertex_count(wiring.states, width),
        ring=is_ring,
        n=min(n, HUGE),
        limbs=_limbs(n),
        small=_entries_read(wiring, small_sizes),
        small_cells=np.array(small_sizes, np.int64),
        small_decides=small_decides,
        head=np.array(head, np.int32),
        tail=np.array(tail, np.int32),
    )


def _refuting_sizes(wiring: Wiring) -> list[int]:
    """Small sizes at which a collision refutes the rule at the size asked for."""
    if wiring.boundary.is_ring:
        return [size for size in (1, 2) if wiring.n % size == 0]
    if wiring.n == ALL_SIZES:
        return list(range(1, wiring.width + 1))
    # An open lattice may be reversible at n and not at a divisor of n.
    return []


def _entries_read(wiring: Wiring, sizes: list[int]) -> Array:
    """By size, by row and by cell, the entry that the cell reads. The smaller sizes are padded with zeros."""
    longest = max(sizes, default=0)
    entries = np.zeros((len(sizes), wiring.states**longest, longest), np.int32)
    for index, size in enumerate(sizes):
        entries[index, : wiring.states**size, :size] = np.transpose(replace(wiring, n=size).all_entries())
    return entries


def _limbs(n: int) -> Array:
    """The digits of n in base 2^LIMB_BITS, the highest first."""
    mask = (1 << LIMB_BITS) - 1
    shifts = range(0, n.bit_length() + 1, LIMB_BITS)
    return np.array([(n >> shift) & mask for shift in reversed(shifts)], np.int64)


def decide_arrays(work: list[tuple[Array, Wiring]], jobs: int, deadline: Deadline) -> list[Array]:
    """The verdicts for each array of tables on its lattice."""
    verdicts = [np.zeros(len(tables), np.bool_) for tables, _ in work]

    def decide_piece(piece: tuple[int, slice]) -> None:
        index, rows = piece
        tables, wiring = work[index]
        chunk = tables[rows]
        _refuse_unless_states(chunk, wiring.states, rows.start)
        verdicts[index][rows] = decide(np.ascontiguousarray(chunk, np.uint8), wiring)

    pieces = list(_pieces(work, jobs))
    if len(pieces) == 1 and is_loaded(decide_kernel) and is_loaded(sliced.prove):
        # One piece is short, and with nothing to compile a thread would only add its start.
        deadline.check()
        decide_piece(pieces[0])
    else:
        for _ in in_threads(decide_piece, pieces, jobs, deadline):
            pass
    return verdicts


def _pieces(work: list[tuple[Array, Wiring]], jobs: int) -> Iterator[tuple[int, slice]]:
    """Each piece is the place of an array in `work`, and some of its rows."""
    for index, (tables, wiring) in enumerate(work):
        share = len(tables)
        if jobs > 1:
            share //= _PIECES_A_JOB * jobs
        length = min(chunk_length(wiring), max(_FEWEST_IN_A_PIECE, share))
        for start in range(0, len(tables), length):
            yield index, slice(start, start + length)


def _refuse_unless_states(chunk: Array, states: int, first_row: int) -> None:
    """The kernels index by the outputs, unchecked."""
    if chunk.min() < 0 or chunk.max() >= states:
        row, column = np.argwhere((chunk < 0) | (chunk >= states))[0]
        raise InputError(
            f"row {first_row + row}, column {column} holds {chunk[row, column]}, which is not one of {states} states"
        )
