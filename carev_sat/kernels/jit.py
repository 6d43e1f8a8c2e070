"""Compiling kernels."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

ZERO, ONE = np.uint64(0), np.uint64(1)
_SOURCES = zlib.crc32(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))


def kernel(function: Function) -> Function:
    """Compile on first use. Kernels release the GIL, so threads run them on all cores."""
    # numba checks a cached kernel against its own file only, and would keep the old code of those it calls.
    function.__qualname__ += f"_{_SOURCES:08x}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:
        # Neither the install nor the user's cache folder can be written to.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))


def _count_trailing_zeros(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.uint64), emit


# The lowest bit of zero is 64.
lowest_bit: Callable[[Any], int] = numba.extending.intrinsic(_count_trailing_zeros)
