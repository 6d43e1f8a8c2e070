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
    MEMBERS,
    MODE,
    MOST,
    NO_ENTRY,
    OPEN,
    ROW_WORDS,
    SCORES,
    SHORT_CYCLES,
    STATE_WORDS,
    STATES,
    VALUE,
    WORK,
)

# Looking ahead, a filled entry counts as so many conflicts.
_FACTS_FOR_AN_ENTRY = 4


@helper
def assign(job: Pointer, state: Pointer, scratch: Pointer, r: int, output: int) -> bool:
    others = rest = state[MEMBERS + output]
    if state[BLOCKED + output] >> r & 1:
        return False
    scratch[WORK] += 4
    state[OPEN] ^= 1 << r
    state[FACTS] += _FACTS_FOR_AN_ENTRY
    state[VALUE + r] = output
    state[MEMBERS + output] |= 1 << r
    # An output that has its share of the entries is blocked for all others.
    state[BLOCKED + output] |= -1 if bit_count(others) + 1 == job[MOST] else state[CONFLICTS + r]
    closing = 0
    while rest:
        s = lowest_bit(rest)
        rest ^= 1 << s
        if job[MODE] == SHORT_CYCLES:
            closing |= short_cycles.add_edge(job, state, scratch, r, s) << s
        elif job[ROW_WORDS] == 2:
            implications.close_no_cycle_if_small(job, state, scratch, r, s)
        elif job[MODE] == ACYCLIC:
            implications.close_no_cycle(job, state, scratch, r, s)
        elif not implications.join_no_ends(job, state, scratch, r, s):
            return False
        if state[CONFLICTS + r] & rest:
            return False
    if closing:
        return short_cycles.close_no_short_walk(job, state, scratch, r, closing)
    return job[MODE] != CLOSED_WALKS or implications.close_no_walk(job, state, scratch, r, others)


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
                forced = possible if spare == 0 else forced
            # Under Strategy I or II, each line of entries needs each output once.
            for line in range(0 if forced else job[LINE_COUNT]):
                if not state[MEMBERS + output] & job[LINES + line]:
                    places = possible & job[LINES + line]
                    if not places:
                        return False
                    forced |= places if bit_count(places) == 1 else 0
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
        found |= (~state[BLOCKED + output] >> r & 1) << output
        if not state[MEMBERS + output]:
            break
    return found


@helper
def most_constrained(job: Pointer, state: Pointer, among: int) -> int:
    """The open entry with the fewest outputs, and among those the one in most conflicts."""
    best = best_score = -(2**30)
    rest = among
    while rest:
        r = lowest_bit(rest)
        rest ^= 1 << r
        score = bit_count(state[CONFLICTS + r] & state[OPEN]) - 64 * bit_count(choices(job, state, r))
        if score > best_score:
            best, best_score = r, score
    return best


@helper
def look_ahead(job: Pointer, state: Pointer, trial: Pointer, scratch: Pointer) -> int:
    """Try each output of each open entry, and block those that fail.

    Gives the entry whose outputs all imply most, or -1 if the table cannot be completed, or NO_ENTRY if it is full.
    """
    scores, tried, before = address(scratch, SCORES), 0, state[OPEN]
    while state[OPEN] & ~tried:
        # Most tables fail, and the entries with the fewest outputs show it soonest.
        r = most_constrained(job, state, state[OPEN] & ~tried)
        tried |= 1 << r
        scores[r], outputs = 0, choices(job, state, r)
        for output in range(job[STATES]):
            if outputs >> output & 1 and state[OPEN] >> r & 1:
                copy(job, state, trial)
                if assign(job, trial, scratch, r, output) and settle(job, trial, scratch):
                    scores[r] += 2**30 // (trial[FACTS] - state[FACTS])
                    continue
                for alike in range(output, output + 1 if state[MEMBERS + output] else job[STATES]):
                    state[BLOCKED + alike] |= 1 << r
                if not settle(job, state, scratch):
                    return -1
        if state[OPEN] != before and not state[OPEN] & ~tried:
            tried, before = 0, state[OPEN]
    best = NO_ENTRY
    for r in range(job[ENTRY_COUNT]):
        if state[OPEN] >> r & 1 and (best == NO_ENTRY or scores[r] < scores[best]):
            best = r
    return best
