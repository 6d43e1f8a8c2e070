"""The memory of the search: a job, and a *state*, which is a partly filled table with all that it implies.

Both are flat arrays of int64, since a state is copied at every branch. This file names their fields. A table has at
most 64 entries, so a set of entries is one word. The pair graph's vertices are the unordered pairs {u, v}, and vertex
0 is the whole diagonal.
"""

from typing import NamedTuple

from carev_sat.kernels.jit import Pointer, helper

MAX_ENTRIES = 64
MAX_OUTPUTS = 8
# A de Bruijn graph has at most 32 vertices. These count their ordered pairs, and the vertices of the pair graph.
MAX_PAIRS = 32 * 32
MAX_VERTICES = 32 * 31 // 2 + 1
# The most cells of a lattice that are told apart, since a set of the places around them must fit a word.
MAX_POSITIONS = 62
# In the mode `ACYCLIC`, a set of vertices has so many words: few for up to `SMALL_VERTICES`, and else enough for all.
SMALL_VERTICES = 128
SMALL_ROW_WORDS = 2
WIDE_ROW_WORDS = 8
# The output of an entry that has none yet, and the number that stands for no entry at all.
UNSET = 255
NO_ENTRY = MAX_ENTRIES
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


# The job: where each of its fields starts.
MODE = Header._fields.index("mode")
STATES = Header._fields.index("states")
Q = Header._fields.index("q")
ENTRY_COUNT = Header._fields.index("entry_count")
VERTEX_COUNT = Header._fields.index("vertex_count")
ROW_WORDS = Header._fields.index("row_words")
STATE_WORDS = Header._fields.index("state_words")
MOST = Header._fields.index("most")
LOOKS_AHEAD = Header._fields.index("looks_ahead")
STICKY = Header._fields.index("sticky")
LINE_COUNT = Header._fields.index("line_count")
SYMMETRY_COUNT = Header._fields.index("symmetry_count")
WALK_LENGTH = Header._fields.index("walk_length")
WALKS_DIAGONAL = Header._fields.index("walks_diagonal")
FIRST_FAILURE = Header._fields.index("first_failure")
WIDTH = Header._fields.index("width")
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
TAIL_WORDS = 40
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
# Two rows for each vertex of the pair graph, whose meaning depends on the mode.
GRAPH = CONFLICTS + MAX_ENTRIES

# Scratch memory: the work done, a score for each entry, and room for each mode's queue.
WORK = 0
SCORES = 1
PENDING = SCORES + MAX_ENTRIES
# For each two vertices, a route of 16 bits.
ROUTES = PENDING + 2**16
SCRATCH_WORDS = ROUTES + MAX_VERTICES**2 // 4 + 1

# A packed edge or link has a vertex above this many bits, and a link has two entries of a byte each below it.
VERTEX_SHIFT = 16
_BELOW_THE_VERTEX = (1 << VERTEX_SHIFT) - 1
_ENTRY_SHIFT = 8
_ENTRY_MASK = MAX_ENTRIES - 1


def packed_edge(tail: int, head: int) -> int:
    return (tail << VERTEX_SHIFT) | head


@helper
def edge_of(job: Pointer, r: int, s: int) -> tuple[int, int]:
    """The tail and the head of the edge that the entries r and s would make."""
    edge = job[EDGE + MAX_ENTRIES * r + s]
    return edge >> VERTEX_SHIFT, edge & _BELOW_THE_VERTEX


def packed_link(other_end: int, r: int, s: int) -> int:
    """The other end is on top, so sorted links are grouped by it."""
    return (other_end << VERTEX_SHIFT) | (r << _ENTRY_SHIFT) | s


@helper
def link_at(job: Pointer, place: int) -> tuple[int, int, int]:
    """The vertex at an edge's other end, and its two entries."""
    link = job[place]
    return link >> VERTEX_SHIFT, (link >> _ENTRY_SHIFT) & _ENTRY_MASK, link & _ENTRY_MASK


@helper
def has(word: int, member: int) -> int:
    """The bit of `member` in a set of one word."""
    return (word >> member) & 1


@helper
def row_has(row: Pointer, vertex: int) -> int:
    """The bit of `vertex` in a set of several words."""
    word, bit = vertex >> 6, vertex & 63
    return int((row[word] >> bit) & 1)


@helper
def states_leaving(entries: int, vertex: int, states: int) -> int:
    """Of a set of entries, those that leave a de Bruijn vertex, as the set of their last states."""
    return (entries >> (vertex * states)) & ((1 << states) - 1)


@helper
def forbid(state: Pointer, r: int, s: int) -> None:
    """The entries r and s must have different outputs."""
    if not has(state[CONFLICTS + r], s):
        # It counts as a fact if either entry is still open.
        state[FACTS] += has(state[OPEN], r) | has(state[OPEN], s)
        state[CONFLICTS + r] |= 1 << s
        state[CONFLICTS + s] |= 1 << r
        if state[VALUE + r] != UNSET:
            state[BLOCKED + state[VALUE + r]] |= 1 << s
        if state[VALUE + s] != UNSET:
            state[BLOCKED + state[VALUE + s]] |= 1 << r
