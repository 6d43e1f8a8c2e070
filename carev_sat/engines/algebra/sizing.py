"""Which jobs of algebra are large, and so must run in a child process. See `runtime/isolation.py`."""

from __future__ import annotations

# Up to these, the longest single call into python-flint takes about a third of a second.
_MOST_TERMS, _MOST_BITS = 600, 4096
_MOST_ROW_BITS = 2**17


def is_large(size: int, modulus: int) -> bool:
    """For factoring a polynomial of degree `size`, or for work on a matrix of that many rows."""
    return size > _MOST_TERMS or size * modulus.bit_length() > _MOST_BITS


def is_long(length: int, modulus: int) -> bool:
    """For products and inverses of polynomials as long as a row, which take nearly linear time."""
    return length * modulus.bit_length() > _MOST_ROW_BITS
