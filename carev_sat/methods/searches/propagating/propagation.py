"""Setting an entry, and everything that follows from it. Each function is false if the table cannot be completed."""

from carev_sat.kernels.jit import Pointer, address, bit_count, helper, lowest_bit
from carev_sat.methods.searches.propagating import implications, short_cycles
from carev_sat.methods.searches.propagating.layout import (
    ACYCLIC,
    BLOCKED,
    CLOSED_WALKS,
    CONFLICTS,
    ENTRY_COUNT,
    FACTS,
    LINE_COUNT,
    LINES,
    MAX_ENTRIES,
    MEMBERS,
    MODE,
    MOST,
    NO_ENTRY,
    OPEN,
    ROW_WORDS,
    SCORES,
    SHORT_CYCLES,
    SMALL_ROW_WORDS,
    STATE_WORDS,
    STATES,
    VALUE,
    WORK,
    has,
)

# Looking ahead, a filled entry counts as so many conflicts.
_FACTS_FOR_AN_ENTRY = 4
_WORK_FOR_AN_ENTRY = 4
_ALL_ENTRIES = -1
# Far beyond any count of facts or conflicts.
_LARGE = 2**30
# What `look_ahead` gives in place of an entry if the table cannot be completed.
DEAD_END = -1


@helper
def assign(job: Pointer, state: Pointer, scratch: Pointer, r: int, output: int) -> bool:
    """Give the entry r this output. That adds an edge to the pair graph for each other entry that has it."""
    others = state[MEMBERS + output]
    if has(state[BLOCKED + output], r):
        return False
    scratch[WORK] += _WORK_FOR_AN_ENTRY
    state[OPEN] ^= 1 << r
    state[FACTS] += _FACTS_FOR_AN_ENTRY
    state[VALUE + r] = output
    state[MEMBERS + output] |= 1 << r
    if bit_count(others) + 1 == job[MOST]:
        # The output has its share of the entries.
        state[BLOCKED + output] = _ALL_ENTRIES
    else:
        state[BLOCKED + output] |= state[CONFLICTS + r]
    # The entries whose edges with r close a cycle, which may yet be long enough.
    closing = 0
    rest = others
    while rest:
        s = lowest_bit(rest)
        rest ^= 1 << s
        if job[MODE] == SHORT_CYCLES:
            if short_cycles.add_edge(job, state, scratch, r, s):
                closing |= 1 << s
        elif job[ROW_WORDS] == SMALL_ROW_WORDS:
            implications.close_no_cycle_if_small(job, state, scratch, r, s)
        elif job[MODE] == ACYCLIC:
            implications.close_no_cycle(job, state, scratch, r, s)
        elif not implications.join_no_ends(job, state, scratch, r, s):
            return False
        # This edge may have forbidden one of those that are still to come.
        if state[CONFLICTS + r] & rest:
            return False
    if closing:
        return short_cycles.close_no_short_walk(job, state, scratch, r, closing)
    if job[MODE] == CLOSED_WALKS:
        return implications.close_no_walk(job, state, scratch, r, others)
    return True


@helper
def settle(job: Pointer, state: Pointer, scratch: Pointer) -> bool:
    """Set each entry that has one output left, and each that an output needs in order to be frequent enough."""
    while state[OPEN]:
        # The entries that have at least one output left, and at least two.
        once = twice = 0
        for output in range(job[STATES]):
            twice |= once & ~state[BLOCKED + output]
            once |= ~state[BLOCKED + output]
        if state[OPEN] & ~once:
            return False
        forced = 0
        for output in range(job[STATES]):
            possible = state[OPEN] & ~state[BLOCKED + output]
            forced = possible & ~twice
            if job[MOST] < job[ENTRY_COUNT]:
                spare = bit_count(possible | state[MEMBERS + output]) - job[MOST]
                if spare < 0:
                    return False
                if spare == 0:
                    forced = possible
            if not forced:
                # Under Strategy I or II, each line of entries needs each output once.
                for line in range(job[LINE_COUNT]):
                    if not state[MEMBERS + output] & job[LINES + line]:
                        places = possible & job[LINES + line]
                        if not places:
                            return False
                        if bit_count(places) == 1:
                            forced |= places
            if forced:
                if not assign(job, state, scratch, lowest_bit(forced), output):
                    return False
                break
        if not forced:
            break
    return True


@helper
def copy(job: Pointer, source: Pointer, target: Pointer) -> None:
    for word in range(job[STATE_WORDS]):
        target[word] = source[word]


@helper
def choices(job: Pointer, state: Pointer, r: int) -> int:
    """The outputs to try. Those not used yet are all alike, so only the first is."""
    found = 0
    for output in range(job[STATES]):
        found |= has(~state[BLOCKED + output], r) << output
        if not state[MEMBERS + output]:
            break
    return found


@helper
def most_constrained(job: Pointer, state: Pointer, among: int) -> int:
    """The open entry with the fewest outputs, and among those the one in most conflicts."""
    best = NO_ENTRY
    best_score = -_LARGE
    rest = among
    while rest:
        r = lowest_bit(rest)
        rest ^= 1 << r
        conflicts = bit_count(state[CONFLICTS + r] & state[OPEN])
        score = conflicts - MAX_ENTRIES * bit_count(choices(job, state, r))
        if score > best_score:
            best, best_score = r, score
    return best


@helper
def look_ahead(job: Pointer, state: Pointer, trial: Pointer, scratch: Pointer) -> int:
    """Try each output of each open entry, and block those that fail.

    Gives the entry whose outputs all imply most, or DEAD_END, or NO_ENTRY if the table is full.
    """
    scores = address(scratch, SCORES)
    tried = 0
    open_before = state[OPEN]
    while state[OPEN] & ~tried:
        # Most tables fail, and the entries with the fewest outputs show it soonest.
        r = most_constrained(job, state, state[OPEN] & ~tried)
        tried |= 1 << r
        scores[r] = 0
        outputs = choices(job, state, r)
        for output in range(job[STATES]):
            if has(outputs, output) and has(state[OPEN], r):
                copy(job, state, trial)
                if assign(job, trial, scratch, r, output) and settle(job, trial, scratch):
                    # The fewer facts an output implies, the more it leaves to search.
                    scores[r] += _LARGE // (trial[FACTS] - state[FACTS])
                    continue
                state[BLOCKED + output] |= 1 << r
                if not state[MEMBERS + output]:
                    # The outputs that are not used yet are all alike, so they all fail.
                    for unused in range(output + 1, job[STATES]):
                        state[BLOCKED + unused] |= 1 << r
                if not settle(job, state, scratch):
                    return DEAD_END
        if state[OPEN] != open_before and not state[OPEN] & ~tried:
            # This round has set some entries, so another may find more.
            tried = 0
            open_before = state[OPEN]
    best = NO_ENTRY
    for r in range(job[ENTRY_COUNT]):
        if has(state[OPEN], r) and (best == NO_ENTRY or scores[r] < scores[best]):
            best = r
    return best
