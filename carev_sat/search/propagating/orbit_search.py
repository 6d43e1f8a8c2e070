"""The propagating search. It finds the least table of each orbit, with outputs named in the order of their use."""

import numpy as np

from carev_sat.kernels.jit import Array, Pointer, address, helper, kernel, lowest_bit
from carev_sat.search.propagating import propagation
from carev_sat.search.propagating.layout import (
    ENTRY_COUNT,
    LOOKS_AHEAD,
    OPEN,
    SCRATCH_WORDS,
    STATE_WORDS,
    SYMMETRIES,
    SYMMETRY_COUNT,
    UNSET,
    VALUE,
    WORK,
)

# For each depth: the entry branched on, its outputs still to try, and how many symmetries are undecided.
_ENTRY, _CHOICES, _TIED = range(3)
_DEPTHS = 67
_NODE_WORK = 10


def memory_for(job: Array) -> Array:
    """The caller holds it, since numba would free an array of which only addresses are in use."""
    return np.empty(SCRATCH_WORDS + _DEPTHS * (3 + job[STATE_WORDS] + job[SYMMETRY_COUNT]), np.int64)


@kernel
def explore(
    job_array: Array,
    memory: Array,
    root: Array,
    prefix: Array,
    budget: int,
    found: Array,
    orbits: Array,
    rest: Array,
    stop: Array,
) -> tuple[int, int, int]:
    """Complete the partial table `prefix` in all ways, until `budget` is spent or `found` is full.

    `orbits` gets the size of each table's orbit, and `rest` the partial tables that are left to do. Gives the
    numbers of both, and the work done.
    """
    job, words, symmetries = address(job_array, 0), job_array[STATE_WORDS], job_array[SYMMETRY_COUNT]
    scratch, frames = address(memory, 0), address(memory, SCRATCH_WORDS)
    states, ties = address(frames, 3 * _DEPTHS), address(frames, _DEPTHS * (3 + words))
    propagation.copy(job, address(root, 0), states)
    for r in range(len(prefix)):
        if prefix[r] != UNSET and not propagation.assign(job, states, scratch, r, 0 + prefix[r]):
            return 0, 0, 0
    for index in range(symmetries - 1):
        ties[index] = (index + 1) << 44
    scratch[WORK], tied, depth, count, alive = 0, symmetries - 1, 0, 0, True
    while True:
        state, frame = address(states, depth * words), address(frames, 3 * depth)
        scratch[WORK] += _NODE_WORK
        frame[_CHOICES], frame[_TIED] = 0, tied
        if alive and _choose(job, state, scratch, frame, address(ties, depth * symmetries)) and not state[OPEN]:
            for r in range(len(prefix)):
                found[count, r] = state[VALUE + r]
            orbits[count] = symmetries // (frame[_TIED] + 1)
            count += 1
        while depth >= 0 and not frames[3 * depth + _CHOICES]:
            depth -= 1
        if depth < 0 or scratch[WORK] >= budget or count == len(found) or stop[0]:
            break
        frame, state = address(frames, 3 * depth), address(states, (depth + 1) * words)
        output, tied = lowest_bit(frame[_CHOICES]), frame[_TIED]
        frame[_CHOICES] ^= 1 << output
        propagation.copy(job, address(states, depth * words), state)
        alive, depth = propagation.assign(job, state, scratch, frame[_ENTRY], output), depth + 1
        for index in range(tied if alive else 0):
            ties[depth * symmetries + index] = ties[(depth - 1) * symmetries + index]
    left = 0
    for level in range(depth, -1, -1):
        for output in range(8):
            if frames[3 * level + _CHOICES] >> output & 1:
                for r in range(len(prefix)):
                    rest[left, r] = output if r == frames[3 * level + _ENTRY] else states[level * words + VALUE + r]
                left += 1
    return count, left, scratch[WORK]


@helper
def _choose(job: Pointer, state: Pointer, scratch: Pointer, frame: Pointer, ties: Pointer) -> bool:
    """Draw all conclusions, and pick the entry to branch on: one that a symmetry waits for, if there is one."""
    if not propagation.settle(job, state, scratch):
        return False
    entry = _compare(job, state, scratch, frame, ties)
    if entry >= 0 and state[OPEN] and job[LOOKS_AHEAD]:
        # The next depth's state is not in use yet.
        best = propagation.look_ahead(job, state, address(state, job[STATE_WORDS]), scratch)
        entry = _compare(job, state, scratch, frame, ties) if best >= 0 else -1
        entry = best if entry == 64 else entry
    if entry >= 0 and state[OPEN]:
        frame[_ENTRY] = propagation.most_constrained(job, state, state[OPEN]) if entry == 64 else entry
        frame[_CHOICES] = propagation.choices(job, state, frame[_ENTRY])
    return entry >= 0


@helper
def _compare(job: Pointer, state: Pointer, scratch: Pointer, frame: Pointer, ties: Pointer) -> int:
    """Compare the table with its image under each symmetry that is still tied, as far as both are set.

    A tie is symmetry << 44 | place << 36 | names given << 32 | a name for each output, in 4 bits. Gives -1 if an
    image is smaller, or else the entry that the least advanced tie waits for, or 64.
    """
    if not frame[_TIED]:
        return 64
    own, known, names = address(scratch, 1), 0, 0
    while known < job[ENTRY_COUNT] and state[VALUE + job[SYMMETRIES + known]] != UNSET:
        names = _named(names, state[VALUE + job[SYMMETRIES + known]])
        own[known] = names >> 4 * state[VALUE + job[SYMMETRIES + known]] & 15
        known += 1
    kept, awaited, earliest = 0, 64, 64
    scratch[WORK] += frame[_TIED] >> 2
    for index in range(frame[_TIED]):
        order, place = address(job, SYMMETRIES + 64 * (ties[index] >> 44)), ties[index] >> 36 & 255
        names, difference = ties[index] & 2**36 - 1, 0
        while not difference and place < known and state[VALUE + order[place]] != UNSET:
            names = _named(names, state[VALUE + order[place]])
            difference = (names >> 4 * state[VALUE + order[place]] & 15) - own[place]
            place += 1
        if difference < 0:
            return -1
        if not difference:
            ties[kept] = ties[index] >> 44 << 44 | place << 36 | names
            kept += 1
            if place < earliest and place < job[ENTRY_COUNT]:
                awaited, earliest = order[place] if place < known else job[SYMMETRIES + place], place
    frame[_TIED] = kept
    return awaited


@helper
def _named(names: int, output: int) -> int:
    """With the next name, from 1 on, for this output if it has none."""
    return names if names >> 4 * output & 15 else names + 2**32 + ((names >> 32) + 1 << 4 * output)
