"""Seeds for the commands that draw at random."""

import os

from carev_sat.runtime.limits import whole_number

MAX_SEED = 2**128


def chosen_seed(seed: int | None) -> int:
    """The given seed, 0 included, or a fresh one that is short enough to type again."""
    if seed is None:
        return int.from_bytes(os.urandom(4))
    return whole_number(seed, "the seed", 0, MAX_SEED)
