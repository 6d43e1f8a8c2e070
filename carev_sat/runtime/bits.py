"""Sets of small numbers, held as the bits of an integer."""

from collections.abc import Iterator


def members(mask: int) -> Iterator[int]:
    """Yields the places of the bits that are set, lowest first: 0, 2 and 3 for 0b1101."""
    while mask:
        # Negating a number flips every bit above its lowest 1, so the two share that bit alone.
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest
