"""Looking for a collision among random states. It suits products on short words, which a SAT solver finds hard."""

from __future__ import annotations

from carev_sat.circuits.words.program import Program, join
from carev_sat.engines.words.findings import Finding, TwoStates, with_changed
from carev_sat.runtime.deadline import Deadline

# Shorter states are listed whole. On longer ones, the samples would not fit.
_BITS = range(17, 41)
_MOST_WORK = 10**8
# numpy's integers have so many bits.
_WIDEST_WORD = 64


def decide(piece: Program, deadline: Deadline) -> Finding:
    """Return a collision or None. It never finds that a piece is reversible."""
    bits = len(piece.changed) * piece.bits
    # A random map has about 8 collisions among so many states: 4 times the square root of their number.
    count = 4 << ((bits + 1) // 2)
    has_a_product = any(word.operation == "mul" for word in piece.operations)
    is_affordable = bits in _BITS and piece.widest <= _WIDEST_WORD and count * len(piece.operations) <= _MOST_WORK
    if has_a_product and is_affordable:
        return _collision_among_samples(piece, count)
    return None


def _collision_among_samples(piece: Program, count: int) -> TwoStates | None:
    """All samples share their keys, since states with different keys have different images."""
    import numpy as np

    rng = np.random.default_rng(0)
    keys = [int(rng.integers(1 << piece.bits)) for _ in piece.inputs]
    # There is a row for each word that changes, and a column for each sample.
    samples = rng.integers(1 << piece.bits, size=(len(piece.changed), count), dtype=np.uint64)
    keys_as_arrays = [np.full(1, key, np.uint64) for key in keys]
    outputs = piece(with_changed(piece, keys_as_arrays, list(samples)))
    images = np.broadcast_to(join([outputs[place] for place in piece.changed], piece.bits), count)

    # Sorting brings equal images together. But one state may also have been drawn twice.
    order = np.argsort(images)
    sorted_images = images[order]
    equals_the_next = sorted_images[:-1] == sorted_images[1:]
    for first, second in zip(order[:-1][equals_the_next], order[1:][equals_the_next], strict=True):
        a = samples[:, first].tolist()
        b = samples[:, second].tolist()
        if a != b:
            return TwoStates(with_changed(piece, keys, a), with_changed(piece, keys, b))
    return None
