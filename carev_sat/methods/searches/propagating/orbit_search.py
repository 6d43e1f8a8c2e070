"""The branching of the search. It finds the least table of each orbit, with outputs named in the order of their use."""

import numpy as np

from carev_sat.kernels.jit import Array, Pointer, address, helper, kernel, lowest_bit
from carev_sat.methods.searches.propagating import propagation
from carev_sat.methods.searches.propagating.layout import (
    ENTRY_COUNT,
    LOOKS_AHEAD,
    MAX_ENTRIES,
    MAX_OUTPUTS,
    NO_ENTRY,
    OPEN,
    SCORES,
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
_FRAME_WORDS = 3
# One for each entry, the root, and two that looking ahead may use.
_DEPTHS = MAX_ENTRIES + 3
_NODE_WORK = 10
# A naming has a few bits for each output's name, and above those the count of names. A tie has two fields more.
_NAME_BITS = 4
_COUNT_SHIFT = _NAME_BITS * MAX_OUTPUTS
_PLACE_SHIFT = _COUNT_SHIFT + _NAME_BITS
_SYMMETRY_SHIFT = _PLACE_SHIFT + 8


def memory_for(job: Array) -> Array:
    """The caller holds it, since numba would free an array of which only addresses are in use."""
    return np.empty(SCRATCH_WORDS + _DEPTHS * (_FRAME_WORDS + job[STATE_WORDS] + job[SYMMETRY_COUNT]), np.int64)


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
    states, ties = address(frames, _FRAME_WORDS * _DEPTHS), address(frames, _DEPTHS * (_FRAME_WORDS + words))
    propagation.copy(job, address(root, 0), states)
    for r in range(len(prefix)):
        if prefix[r] != UNSET and not propagation.assign(job, states, scratch, r, 0 + prefix[r]):
            return 0, 0, 0
    for index in range(symmetries - 1):
        ties[index] = _tie(index + 1, 0, 0)
    scratch[WORK], tied, depth, count, alive = 0, symmetries - 1, 0, 0, True
    while True:
        state, frame = address(states, depth * words), address(frames, _FRAME_WORDS * depth)
        scratch[WORK] += _NODE_WORK
        frame[_CHOICES], frame[_TIED] = 0, tied
        if alive and _choose(job, state, scratch, frame, address(ties, depth * symmetries)) and not state[OPEN]:
            for r in range(len(prefix)):
                found[count, r] = state[VALUE + r]
            # The symmetries still tied fix the table, and so does the identity.
            orbits[count] = symmetries // (frame[_TIED] + 1)
            count += 1
        while depth >= 0 and not frames[_FRAME_WORDS * depth + _CHOICES]:
            depth -= 1
        if depth < 0 or scratch[WORK] >= budget or count == len(found) or stop[0]:
            break
        frame, state = address(frames, _FRAME_WORDS * depth), address(states, (depth + 1) * words)
        output, tied = lowest_bit(frame[_CHOICES]), frame[_TIED]
        frame[_CHOICES] ^= 1 << output
        propagation.copy(job, address(states, depth * words), state)
        alive, depth = propagation.assign(job, state, scratch, frame[_ENTRY], output), depth + 1
        for index in range(tied if alive else 0):
            ties[depth * symmetries + index] = ties[(depth - 1) * symmetries + index]
    # Each choice still open on the path becomes a partial table, deepest first.
    left = 0
    for level in range(depth, -1, -1):
        for output in range(MAX_OUTPUTS):
            if frames[_FRAME_WORDS * level + _CHOICES] >> output & 1:
                for r in range(len(prefix)):
                    is_chosen = r == frames[_FRAME_WORDS * level + _ENTRY]
                    rest[left, r] = output if is_chosen else states[level * words + VALUE + r]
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
        entry = best if entry == NO_ENTRY else entry
    if entry >= 0 and state[OPEN]:
        frame[_ENTRY] = propagation.most_constrained(job, state, state[OPEN]) if entry == NO_ENTRY else entry
        frame[_CHOICES] = propagation.choices(job, state, frame[_ENTRY])
    return entry >= 0


@helper
def _compare(job: Pointer, state: Pointer, scratch: Pointer, frame: Pointer, ties: Pointer) -> int:
    """Compare the table with its image under each symmetry that is still tied, as far as both are set.

    Gives -1 if an image is smaller, or else the entry that the least advanced tie waits for, or NO_ENTRY.
    """
    if not frame[_TIED]:
        return NO_ENTRY
    # The table itself in the order of comparison, with its outputs named by first use.
    own, known, names = address(scratch, SCORES), 0, 0
    while known < job[ENTRY_COUNT] and state[VALUE + job[SYMMETRIES + known]] != UNSET:
        output = state[VALUE + job[SYMMETRIES + known]]
        names = _with_a_name_for(names, output)
        own[known] = _name_of(names, output)
        known += 1
    kept, awaited, earliest = 0, NO_ENTRY, MAX_ENTRIES
    scratch[WORK] += frame[_TIED] >> 2
    for index in range(frame[_TIED]):
        symmetry, place, names = _unpacked_tie(ties[index])
        order, difference = address(job, SYMMETRIES + MAX_ENTRIES * symmetry), 0
        while not difference and place < known and state[VALUE + order[place]] != UNSET:
            output = state[VALUE + order[place]]
            names = _with_a_name_for(names, output)
            difference = _name_of(names, output) - own[place]
            place += 1
        if difference < 0:
            return -1
        if not difference:
            ties[kept] = _tie(symmetry, place, names)
            kept += 1
            if place < earliest and place < job[ENTRY_COUNT]:
                awaited, earliest = order[place] if place < known else job[SYMMETRIES + place], place
    frame[_TIED] = kept
    return awaited


@helper
def _tie(symmetry: int, place: int, names: int) -> int:
    """In one word: a symmetry whose image equals the table before `place`, under this naming of its outputs."""
    return symmetry << _SYMMETRY_SHIFT | place << _PLACE_SHIFT | names


@helper
def _unpacked_tie(tie: int) -> tuple[int, int, int]:
    return tie >> _SYMMETRY_SHIFT, tie >> _PLACE_SHIFT & 255, tie & (1 << _PLACE_SHIFT) - 1


@helper
def _name_of(names: int, output: int) -> int:
    """Names count from 1, and 0 is none yet."""
    return names >> _NAME_BITS * output & (1 << _NAME_BITS) - 1


@helper
def _with_a_name_for(names: int, output: int) -> int:
    if _name_of(names, output):
        return names
    new_name = (names >> _COUNT_SHIFT) + 1
    return names + (1 << _COUNT_SHIFT) + (new_name << _NAME_BITS * output)
