"""The memory of the propagating search: a job, and a partly filled table with all that it implies.

Both are flat arrays of int64, and these are the places of their fields. A table has at most 64 entries, so a set of
entries is one word. Two entries with one output make an edge of the pair graph. Its vertices are the pairs {u, v},
and vertex 0 is the whole diagonal.
"""

from carev_sat.kernels.jit import Pointer, helper

MAX_ENTRIES, MAX_OUTPUTS, MAX_VERTICES, MAX_POSITIONS = 64, 8, 32 * 31 // 2 + 1, 62
UNSET = 255

# The job. MODE is one of these: no cycle at all; no path between two ends; or that, and no closed walk of SIZE.
ACYCLIC, BETWEEN_ENDS, CLOSED_WALKS = range(3)
MODE, STATES, Q, ENTRY_COUNT, VERTEX_COUNT, ROW_WORDS, STATE_WORDS = range(7)
# The most entries with one output; whether to try each output before branching; the positions that may repeat.
MOST, LOOKS_AHEAD, STICKY, LINE_COUNT, SYMMETRY_COUNT = range(7, 12)
# How far closed walks are followed, and whether they may pass through the diagonal.
WALK_LENGTH, WALKS_DIAGONAL = range(12, 14)
# The size of the ring mod each number up to 64; and sets of entries that must have all outputs.
SIZE_MOD = 16
LINES = SIZE_MOD + MAX_ENTRIES + 1
# For each entry, the cells that can read it.
POSITIONS = LINES + MAX_ENTRIES
# For each two entries, the edge that they would make, as tail << 16 | head.
EDGE = POSITIONS + MAX_ENTRIES
# For each vertex, the edges that may leave it or enter it, as other end << 16 | r << 8 | s. The lists start here.
FIRST_OUT = EDGE + MAX_ENTRIES**2
FIRST_IN = FIRST_OUT + MAX_VERTICES + 1
ADJACENT = FIRST_IN + MAX_VERTICES + 1
# If a row of the closure has two words: for each vertex, the set of tails of its edges, and where each tail's start.
TAILS = ADJACENT + MAX_ENTRIES**2
TAIL_WORDS = 40
# For each symmetry, 64 entries in the order of comparison. The identity is first.
SYMMETRIES = TAILS + 128 * TAIL_WORDS

# The state: the entries still open, and how many facts have been derived.
OPEN, FACTS = range(2)
# For each output, the entries that have it, and those that may not.
MEMBERS = 2
BLOCKED = MEMBERS + MAX_OUTPUTS
# For each entry, its output, and the entries that must differ from it.
VALUE = BLOCKED + MAX_OUTPUTS
CONFLICTS = VALUE + MAX_ENTRIES
GRAPH = CONFLICTS + MAX_ENTRIES

# Scratch memory.
WORK = 0
SCORES = 1
PENDING = SCORES + MAX_ENTRIES
SCRATCH_WORDS = PENDING + 2**16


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
