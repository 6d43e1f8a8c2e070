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
    has,
)
from carev_sat.methods.searches.propagating.propagation import DEAD_END

# Each depth has a frame: the entry branched on, its outputs still to try, and how many symmetries are undecided.
_ENTRY, _CHOICES, _TIED = range(3)
_FRAME_WORDS = 3
# One for each entry, the root, and two that looking ahead may use.
_DEPTHS = MAX_ENTRIES + 3
_NODE_WORK = 10
# A *naming* has a few bits for each output's name, and above those the count of names. A *tie* has two fields more.
_NAME_BITS = 4
_COUNT_SHIFT = _NAME_BITS * MAX_OUTPUTS
_PLACE_SHIFT = _COUNT_SHIFT + _NAME_BITS
_PLACE_BITS = 8
_SYMMETRY_SHIFT = _PLACE_SHIFT + _PLACE_BITS
_NAME_MASK = (1 << _NAME_BITS) - 1
_NAMING_MASK = (1 << _PLACE_SHIFT) - 1
_PLACE_MASK = (1 << _PLACE_BITS) - 1
_TIES_FOR_A_UNIT_OF_WORK = 4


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
    job = address(job_array, 0)
    words = job_array[STATE_WORDS]
    symmetries = job_array[SYMMETRY_COUNT]
    # After the scratch memory, each depth has a frame, a state and a list of ties.
    scratch = address(memory, 0)
    frames = address(memory, SCRATCH_WORDS)
    states = address(frames, _DEPTHS * _FRAME_WORDS)
    ties = address(states, _DEPTHS * words)

    propagation.copy(job, address(root, 0), states)
    for r in range(len(prefix)):
        # Adding 0 widens the byte, so that `assign` is compiled only once.
        if prefix[r] != UNSET and not propagation.assign(job, states, scratch, r, 0 + prefix[r]):
            return 0, 0, 0
    # At first every symmetry but the identity is tied.
    tied = symmetries - 1
    for index in range(tied):
        ties[index] = _tie(index + 1, 0, 0)

    scratch[WORK] = 0
    depth = count = 0
    alive = True
    while True:
        # Visit the node at this depth.
        state = address(states, depth * words)
        frame = address(frames, depth * _FRAME_WORDS)
        scratch[WORK] += _NODE_WORK
        frame[_CHOICES] = 0
        frame[_TIED] = tied
        if alive and _choose(job, state, scratch, frame, address(ties, depth * symmetries)) and not state[OPEN]:
            for r in range(len(prefix)):
                found[count, r] = state[VALUE + r]
            # The symmetries still tied fix the table, and so does the identity.
            orbits[count] = symmetries // (frame[_TIED] + 1)
            count += 1

        # Go back to the deepest node that has a choice left.
        while depth >= 0 and not frames[depth * _FRAME_WORDS + _CHOICES]:
            depth -= 1
        if depth < 0 or scratch[WORK] >= budget or count == len(found) or stop[0]:
            break

        # Make that choice, in a copy of its state and of its ties.
        frame = address(frames, depth * _FRAME_WORDS)
        output = lowest_bit(frame[_CHOICES])
        frame[_CHOICES] ^= 1 << output
        tied = frame[_TIED]
        state = address(states, (depth + 1) * words)
        propagation.copy(job, address(states, depth * words), state)
        alive = propagation.assign(job, state, scratch, frame[_ENTRY], output)
        if alive:
            for index in range(tied):
                ties[(depth + 1) * symmetries + index] = ties[depth * symmetries + index]
        depth += 1

    # Each choice still open on the path becomes a partial table, deepest first.
    left = 0
    for level in range(depth, -1, -1):
        frame = address(frames, level * _FRAME_WORDS)
        for output in range(MAX_OUTPUTS):
            if has(frame[_CHOICES], output):
                for r in range(len(prefix)):
                    rest[left, r] = states[level * words + VALUE + r]
                rest[left, frame[_ENTRY]] = output
                left += 1
    return count, left, scratch[WORK]


@helper
def _choose(job: Pointer, state: Pointer, scratch: Pointer, frame: Pointer, ties: Pointer) -> bool:
    """Draw all conclusions, and pick the entry to branch on: one that a symmetry waits for, if there is one.

    It is false if the table cannot be completed to the least of an orbit.
    """
    if not propagation.settle(job, state, scratch):
        return False
    entry = _compare(job, state, scratch, frame, ties)
    if entry == DEAD_END:
        return False
    if state[OPEN] and job[LOOKS_AHEAD]:
        # The next depth's state is not in use yet.
        best = propagation.look_ahead(job, state, address(state, job[STATE_WORDS]), scratch)
        if best == DEAD_END:
            return False
        entry = _compare(job, state, scratch, frame, ties)
        if entry == DEAD_END:
            return False
        if entry == NO_ENTRY:
            entry = best
    if state[OPEN]:
        if entry == NO_ENTRY:
            entry = propagation.most_constrained(job, state, state[OPEN])
        frame[_ENTRY] = entry
        frame[_CHOICES] = propagation.choices(job, state, entry)
    return True


@helper
def _compare(job: Pointer, state: Pointer, scratch: Pointer, frame: Pointer, ties: Pointer) -> int:
    """Compare the table with its image under each symmetry that is still tied, as far as both are set.

    Gives DEAD_END if an image is smaller, or else the entry that the least advanced tie waits for, or NO_ENTRY.
    """
    if not frame[_TIED]:
        return NO_ENTRY
    # The table itself in the order of comparison, with its outputs named by first use.
    own = address(scratch, SCORES)
    known = names = 0
    while known < job[ENTRY_COUNT] and state[VALUE + job[SYMMETRIES + known]] != UNSET:
        output = state[VALUE + job[SYMMETRIES + known]]
        names = _with_a_name_for(names, output)
        own[known] = _name_of(names, output)
        known += 1
    kept = 0
    awaited = NO_ENTRY
    earliest = MAX_ENTRIES
    scratch[WORK] += frame[_TIED] // _TIES_FOR_A_UNIT_OF_WORK
    for index in range(frame[_TIED]):
        symmetry, place, names = _unpacked_tie(ties[index])
        order = address(job, SYMMETRIES + MAX_ENTRIES * symmetry)
        difference = 0
        while not difference and place < known and state[VALUE + order[place]] != UNSET:
            output = state[VALUE + order[place]]
            names = _with_a_name_for(names, output)
            difference = _name_of(names, output) - own[place]
            place += 1
        if difference < 0:
            return DEAD_END
        if not difference:
            ties[kept] = _tie(symmetry, place, names)
            kept += 1
            if place < earliest and place < job[ENTRY_COUNT]:
                earliest = place
                # It waits for the image's entry if the table's own is set, and otherwise for that.
                awaited = order[place] if place < known else job[SYMMETRIES + place]
    frame[_TIED] = kept
    return awaited


@helper
def _tie(symmetry: int, place: int, names: int) -> int:
    """In one word: a symmetry whose image equals the table before `place`, under this naming of its outputs."""
    return (symmetry << _SYMMETRY_SHIFT) | (place << _PLACE_SHIFT) | names


@helper
def _unpacked_tie(tie: int) -> tuple[int, int, int]:
    return tie >> _SYMMETRY_SHIFT, (tie >> _PLACE_SHIFT) & _PLACE_MASK, tie & _NAMING_MASK


@helper
def _name_of(names: int, output: int) -> int:
    """Names count from 1, and 0 is none yet."""
    return (names >> (_NAME_BITS * output)) & _NAME_MASK


@helper
def _with_a_name_for(names: int, output: int) -> int:
    if _name_of(names, output):
        return names
    new_name = (names >> _COUNT_SHIFT) + 1
    return names + (1 << _COUNT_SHIFT) + (new_name << (_NAME_BITS * output))
