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

_CHUNK_WORK = 3 * 10**7
_FEWEST_IN_A_PIECE = 2048
_FEWEST_SLICED, _MOST_SLICED_ENTRIES, _SAMPLE = 512, 128, 8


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
    return 4 * int(_decide_each(sample, wiring).sum()) >= len(sample)


@lru_cache(maxsize=16)
def _slicing(wiring: Wiring) -> tuple[Array, Array]:
    """The possible edges, and the least powers of small primes that do not divide n."""
    moduli = [next((power for power in powers if wiring.n % power), 0) for powers in ((2, 4, 8), (3, 9), (5,))]
    return sliced.links_of(wiring.states, _plan(wiring).q), np.array([each for each in moduli if each], np.int64)


def _read_only(tables: Array) -> Array:
    """One signature for every caller, so that a kernel is compiled once."""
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
    return max(1, min(2**15, _CHUNK_WORK // int(wiring.states ** (2 * wiring.width))))


@lru_cache(maxsize=1024)
def _plan(wiring: Wiring) -> Plan:
    n, states, width, ring = wiring.n, wiring.states, wiring.width, wiring.boundary.is_ring
    small_decides = ALL_SIZES < n <= width
    if small_decides:
        sizes = [n]
    elif ring:
        sizes = [size for size in (1, 2) if n % size == 0]
    else:
        # An open lattice may be reversible at n and not at a divisor of n.
        sizes = list(range(1, width + 1)) if n == ALL_SIZES else []
    longest = max(sizes, default=0)
    small = np.zeros((len(sizes), states**longest, longest), np.int32)
    for index, size in enumerate(sizes):
        small[index, : states**size, :size] = np.transpose(replace(wiring, n=size).all_entries())
    head, tail = ([[0]], [[0]]) if ring else replace(wiring, n=width + 1).end_entries()
    limbs = [n >> shift & (2**LIMB_BITS - 1) for shift in reversed(range(0, n.bit_length() + 1, LIMB_BITS))]
    return Plan(
        states=states,
        width=width,
        q=vertex_count(states, width),
        ring=ring,
        n=min(n, HUGE),
        limbs=np.array(limbs, np.int64),
        small=small,
        small_cells=np.array(sizes, np.int64),
        small_decides=small_decides,
        head=np.array(head, np.int32),
        tail=np.array(tail, np.int32),
    )


def decide_arrays(work: list[tuple[Array, Wiring]], jobs: int, deadline: Deadline) -> list[Array]:
    """The verdicts for each array of tables on its lattice."""
    verdicts = [np.zeros(len(tables), np.bool_) for tables, _ in work]

    def pieces() -> Iterator[tuple[int, slice]]:
        for index, (tables, wiring) in enumerate(work):
            share = len(tables) // (4 * jobs) if jobs > 1 else len(tables)
            length = min(chunk_length(wiring), max(_FEWEST_IN_A_PIECE, share))
            yield from ((index, slice(start, start + length)) for start in range(0, len(tables), length))

    def decide_piece(piece: tuple[int, slice]) -> None:
        index, rows = piece
        chunk, wiring = work[index][0][rows], work[index][1]
        # The kernels index by these entries unchecked.
        if chunk.min() < 0 or chunk.max() >= wiring.states:
            row, column = np.argwhere((chunk < 0) | (chunk >= wiring.states))[0]
            raise InputError(
                f"row {rows.start + row}, column {column} holds {chunk[row, column]}, "
                f"which is not one of {wiring.states} states"
            )
        verdicts[index][rows] = decide(np.ascontiguousarray(chunk, np.uint8), wiring)

    planned = list(pieces())
    if len(planned) == 1 and is_loaded(decide_kernel) and is_loaded(sliced.prove):
        # One piece is short, and with nothing to compile a thread would only add its start.
        deadline.check()
        decide_piece(planned[0])
    else:
        for _ in in_threads(decide_piece, planned, jobs, deadline):
            pass
    return verdicts
