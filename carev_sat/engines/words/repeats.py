"""Looking for a collision among words that repeat a short block.

Rotations, sums and bitwise operations act on such a word almost as they do on its block alone. So where a piece made
of them loses information, it often does so among these few words.
"""

from carev_sat.circuits.words.program import Program, all_ones
from carev_sat.engines.words.findings import Finding, TwoStates
from carev_sat.runtime.deadline import Deadline

_LONGEST_BLOCK = 10
# In operations on words. It takes about a twentieth of a second.
_MOST_WORK = 10**5


def decide(piece: Program, deadline: Deadline) -> Finding:
    """Return a collision or None. It never finds that a piece is reversible."""
    block_bits = max(bits for bits in range(1, _LONGEST_BLOCK + 1) if piece.bits % bits == 0)
    blocks = range(1 << block_bits)
    if len(piece.changed) * len(blocks) * len(piece.operations) > _MOST_WORK:
        return None
    # As 0xffffff // 0xff is 0x010101.
    one_in_each_block = all_ones(piece.bits) // all_ones(block_bits)
    for place in deadline.watched(piece.changed):
        state_before: dict[tuple[int, ...], list[int]] = {}
        for block in blocks:
            state = [0] * len(piece.inputs)
            state[place] = block * one_in_each_block
            other = state_before.setdefault(tuple(piece(state)), state)
            if other is not state:
                return TwoStates(other, state)
    return None
