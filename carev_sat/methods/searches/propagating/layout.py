"""The memory of the search: a job, and a *state*, which is a partly filled table with all that it implies.

Both are flat arrays of int64, since a state is copied at every branch. This file names their fields. A table has at
most 64 entries, so a set of entries is one word. The pair graph's vertices are the unordered pairs {u, v}, and vertex
0 is the whole diagonal.
"""

from typing import NamedTuple

from carev_sat.kernels.jit import Pointer, helper

MAX_ENTRIES, MAX_OUTPUTS, MAX_VERTICES, MAX_POSITIONS = 64, 8, 32 * 31 // 2 + 1, 62
# An entry that has no output yet, and the number that stands for no entry at all.
UNSET, NO_ENTRY = 255, MAX_ENTRIES
ACYCLIC, BETWEEN_ENDS, CLOSED_WALKS, SHORT_CYCLES = range(4)


class Header(NamedTuple):
    """The first words of a job."""

    mode: int
    states: int
    q: int
    entry_count: int
    vertex_count: int
    # The words of one vertex's row in the state's graph, and of a whole state.
    row_words: int
    state_words: int
    # The most entries that may have one output.
    most: int
    # Whether to try each output of each entry before branching.
    looks_ahead: bool
    # For every open lattice at once: the position that stands for any number of inner cells.
    sticky: int
    line_count: int
    symmetry_count: int
    # How far closed walks are followed, and whether they may pass through the diagonal.
    walk_length: int
    walks_diagonal: bool
    # Rings of fewer cells than this must be reversible.
    first_failure: int
    width: int


MODE, STATES, Q = map(Header._fields.index, ("mode", "states", "q"))
ENTRY_COUNT, VERTEX_COUNT = map(Header._fields.index, ("entry_count", "vertex_count"))
ROW_WORDS, STATE_WORDS = map(Header._fields.index, ("row_words", "state_words"))
MOST, LOOKS_AHEAD, STICKY = map(Header._fields.index, ("most", "looks_ahead", "sticky"))
LINE_COUNT, SYMMETRY_COUNT = map(Header._fields.index, ("line_count", "symmetry_count"))
WALK_LENGTH, WALKS_DIAGONAL = map(Header._fields.index, ("walk_length", "walks_diagonal"))
FIRST_FAILURE, WIDTH = map(Header._fields.index, ("first_failure", "width"))
# The size of the ring mod each number up to 64; and sets of entries that must have all outputs.
SIZE_MOD = len(Header._fields)
LINES = SIZE_MOD + MAX_ENTRIES + 1
# For each entry, the cells that can read it.
POSITIONS = LINES + MAX_ENTRIES
# For each entry, the de Bruijn vertex where its edge ends.
END = POSITIONS + MAX_ENTRIES
# For each two entries, the edge that they would make, as `packed_edge` gives it.
EDGE = END + MAX_ENTRIES
# For each vertex, where its list starts of the edges that may leave it, or enter it. Each is a `packed_link`.
FIRST_OUT = EDGE + MAX_ENTRIES**2
FIRST_IN = FIRST_OUT + MAX_VERTICES + 1
ADJACENT = FIRST_IN + MAX_VERTICES + 1
# If a row of the closure has two words: for each vertex, the set of tails of its edges, and where each tail's start.
TAILS = ADJACENT + MAX_ENTRIES**2
TAIL_WORDS, SMALL_VERTICES = 40, 128
# For each symmetry, 64 entries in the order of comparison. The identity is first.
SYMMETRIES = TAILS + SMALL_VERTICES * TAIL_WORDS

# The state: the entries still open, and how many facts have been derived.
OPEN, FACTS = range(2)
# For each output, the entries that have it, and those that may not.
MEMBERS = 2
BLOCKED = MEMBERS + MAX_OUTPUTS
# For each entry, its output, and the entries that must differ from it.
VALUE = BLOCKED + MAX_OUTPUTS
CONFLICTS = VALUE + MAX_ENTRIES
GRAPH = CONFLICTS + MAX_ENTRIES

# Scratch memory: the work done, a score for each entry, and room for each mode's queue.
WORK = 0
SCORES = 1
PENDING = SCORES + MAX_ENTRIES
# For each two vertices, a route of 16 bits.
ROUTES = PENDING + 2**16
SCRATCH_WORDS = ROUTES + MAX_VERTICES**2 // 4 + 1


def packed_edge(tail: int, head: int) -> int:
    return tail << 16 | head


@helper
def edge_of(job: Pointer, r: int, s: int) -> tuple[int, int]:
    """The tail and the head of the edge that the entries r and s would make."""
    edge = job[EDGE + MAX_ENTRIES * r + s]
    return edge >> 16, edge & 0xFFFF


def packed_link(other_end: int, r: int, s: int) -> int:
    """The other end is on top, so sorted links are grouped by it."""
    return other_end << 16 | r << 8 | s


@helper
def link_at(job: Pointer, place: int) -> tuple[int, int, int]:
    """The vertex at an edge's other end, and its two entries."""
    link = job[place]
    return link >> 16, link >> 8 & 63, link & 63


@helper
def forbid(state: Pointer, r: int, s: int) -> None:
    """The entries r and s must have different outputs."""
    if not state[CONFLICTS + r] >> s & 1:
        state[FACTS] += (state[OPEN] >> r | state[OPEN] >> s) & 1
        state[CONFLICTS + r] |= 1 << s
        state[CONFLICTS + s] |= 1 << r
        if state[VALUE + r] != UNSET:
            state[BLOCKED + state[VALUE + r]] |= 1 << s
        if state[VALUE + s] != UNSET:
            state[BLOCKED + state[VALUE + s]] |= 1 << r
