"""Looking for a collision among random states. It suits products on short words, which a SAT solver finds hard."""

from __future__ import annotations

from carev_sat.circuits.words.program import Program, join
from carev_sat.engines.words.findings import Finding, TwoStates, with_changed
from carev_sat.runtime.deadline import Deadline

# Shorter states are listed whole. On longer ones, the samples would not fit.
_BITS = range(17, 41)
_MOST_WORK = 10**8


def decide(piece: Program, deadline: Deadline) -> Finding:
    """It never finds that a piece is reversible."""
    bits = len(piece.changed) * piece.bits
    # A random map has about 8 collisions among so many states.
    count = 4 << (bits + 1) // 2
    has_a_product = any(word.operation == "mul" for word in piece.operations)
    if not has_a_product or bits not in _BITS or piece.widest > 64 or count * len(piece.operations) > _MOST_WORK:
        return None
    import numpy as np

    rng = np.random.default_rng(0)
    keys = [np.full(1, rng.integers(1 << piece.bits), np.uint64) for _ in piece.inputs]
    drawn = rng.integers(1 << piece.bits, size=(len(piece.changed), count), dtype=np.uint64)
    image = piece(with_changed(piece, keys, list(drawn)))
    images = np.broadcast_to(join([image[place] for place in piece.changed], piece.bits), count)
    order = np.argsort(images)
    earlier, later = (each[images[order[1:]] == images[order[:-1]]] for each in (order[:-1], order[1:]))
    for index in np.flatnonzero((drawn[:, earlier] != drawn[:, later]).any(axis=0)):
        fixed = [int(key[0]) for key in keys]
        return TwoStates(*(with_changed(piece, fixed, drawn[:, which[index]].tolist()) for which in (earlier, later)))
    return None
