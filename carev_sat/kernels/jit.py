"""Compiling kernels, with a cache whose faults cost a recompile and nothing more."""

import pickle
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, cgutils, serialize
from numpy.typing import NDArray

from carev_sat.runtime.errors import InputError
from carev_sat.runtime.notices import tell

Array = NDArray[Any]
Pointer = Any
Function = TypeVar("Function", bound=Callable[..., Any])

ZERO, ONE = np.uint64(0), np.uint64(1)
_ROOT = Path(__file__).parents[2]
if numba.config.DISABLE_JIT:
    raise InputError("this needs numba's compiler, which NUMBA_DISABLE_JIT turns off", mend="unset it")


def kernel(function: Function) -> Function:
    """Compile on first use. Kernels release the GIL, so threads run them on all cores."""
    # numba checks a cached kernel against its own file only, and would keep the old code of those it calls.
    function.__qualname__ += f"_{_checksum(function.__module__):08x}"
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    try:
        compiled._cache = _Cache(function)
    except (RuntimeError, OSError):
        # Neither the install nor the user's cache folder can be written to.
        compiled._cache = _NoCache()
    return cast(Function, compiled)


def is_loaded(compiled: Any) -> bool:
    return bool(compiled.overloads)


def helper(function: Function) -> Function:
    """For a function that only kernels call. It is cached as a part of them."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(Function, numba.njit(**options)(function))


def inlined(function: Function) -> Function:
    """For a small helper in a hot loop, where passing arrays to a call would cost more than the work."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


@cache
def _checksum(module: str) -> int:
    """A checksum of the module's source, and of that of every module of kernels that it imports."""
    source = _path(module).read_bytes()
    imported = set()
    for package, names in re.findall(r"(?m)^from (carev_sat[\w.]*|\.[\w.]*) import (\([^)]*|.*)", source.decode()):
        package = resolve_name(package, module.rpartition(".")[0])
        imported |= {package, *(f"{package}.{name}" for name in re.findall(r"\w+", names))}
    with_kernels = [name for name in sorted(imported) if _has_kernels(_path(name))]
    return zlib.crc32(source + str(list(map(_checksum, with_kernels))).encode())


def _path(module: str) -> Path:
    return _ROOT.joinpath(*module.split(".")).with_suffix(".py")


def _has_kernels(path: Path) -> bool:
    if path == _path(__name__):
        return True
    return path.exists() and f"from {__name__} import".encode() in path.read_bytes()


@cache
def _announce() -> None:
    tell("compiling kernels with numba, which takes some seconds and is cached for later runs")


class _NoCache(caching.NullCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> None:
        _announce()


class _CheckedFiles:
    """Damaged machine code would crash the process, so each entry carries its key and a checksum."""

    def __init__(self, files: Any) -> None:
        self._files = files
        self.flush = files.flush

    def save(self, key: Any, data: Any) -> None:
        whole = serialize.dumps((key, data))
        self._files.save(key, (zlib.crc32(whole), whole))

    def load(self, key: Any) -> Any:
        entry = self._files.load(key)
        if entry is None or zlib.crc32(entry[1]) != entry[0]:
            return None
        saved_key, data = pickle.loads(entry[1])
        return data if saved_key == key else None


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file: _CheckedFiles = _CheckedFiles(self._cache_file)

    def load_overload(self, signature: Any, context: Any) -> Any:
        found = None
        try:
            found = super().load_overload(signature, context)
        except Exception:
            with suppress(OSError):
                self.flush()
        if found is None:
            _announce()
        return found

    def save_overload(self, signature: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(signature, data)


# Intrinsics: operations that numba lacks. Each function gives their signature and a writer of their LLVM code.


def _count_trailing_zeros(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(numba.uint64), emit


def _count_ones(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return numba.int64(numba.uint64), emit


# The lowest bit of zero is 64.
lowest_bit: Callable[[Any], int] = numba.extending.intrinsic(_count_trailing_zeros)
bit_count: Callable[[Any], int] = numba.extending.intrinsic(_count_ones)


def _address(typing_context: Any, array: Any, offset: Any) -> Any:
    pointer = numba.types.CPointer(array.dtype)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        base = arguments[0]
        if array != pointer:
            base = context.make_array(array)(context, builder, base).data
        return builder.gep(base, [arguments[1]])

    return pointer(array, numba.int64), emit


# The place `offset` items into an array or a pointer. Indexing it checks no sign and counts no references.
address: Callable[[Any, int], Pointer] = numba.extending.intrinsic(_address)


def _clear_lowest_bit(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.and_(arguments[0], builder.sub(arguments[0], context.get_constant(numba.int64, 1)))

    return numba.int64(numba.int64), emit


# numba's own subtraction is undefined for a signed word with only its top bit.
without_lowest: Callable[[int], int] = numba.extending.intrinsic(_clear_lowest_bit)


def _as_halfwords(typing_context: Any, pointer: Any) -> Any:
    halfwords = numba.types.CPointer(numba.uint16)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(halfwords))

    return halfwords(pointer), emit


# The same memory, as unsigned numbers of 16 bits.
as_halfwords: Callable[[Pointer], Pointer] = numba.extending.intrinsic(_as_halfwords)


def _add_common_bits(typing_context: Any, target: Any, one: Any, other: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = cgutils.ir.VectorType(context.get_value_type(numba.uint64), VECTOR_WORDS)
        places = [builder.bitcast(argument, vector.as_pointer()) for argument in arguments]
        old, first, second = (builder.load(place, align=8) for place in places)
        builder.store(builder.or_(old, builder.and_(first, second)), places[0], align=8)

    return numba.void(target, one, other), emit


# `target |= one & other`, on the words of a vector at each pointer. numba vectorises no loop that is so short.
VECTOR_WORDS = 8
add_common_bits: Callable[[Pointer, Pointer, Pointer], None] = numba.extending.intrinsic(_add_common_bits)


def _gather_common_bits(typing_context: Any, target: Any, one: Any, other: Any, places: Any, count: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = cgutils.ir.VectorType(context.get_value_type(numba.uint64), VECTOR_WORDS)
        target, one, other = (builder.bitcast(argument, vector.as_pointer()) for argument in arguments[:3])
        total = cgutils.alloca_once_value(builder, vector(None))

        def vector_at(start: Any, index: Any) -> Any:
            return builder.load(builder.gep(start, [builder.load(builder.gep(arguments[3], [index]))]), align=8)

        with cgutils.for_range(builder, arguments[4]) as loop:
            first = builder.add(loop.index, loop.index)
            common = builder.and_(vector_at(one, first), vector_at(other, builder.add(first, first.type(1))))
            builder.store(builder.or_(builder.load(total), common), total)
        builder.store(builder.load(total), target, align=8)

    return numba.void(target, one, other, places, numba.int64), emit


# `target` becomes the union of `one[i] & other[j]`, over `count` pairs (i, j) at `places`. It stays in a register.
gather_common_bits: Callable[[Pointer, Pointer, Pointer, Pointer, int], None] = numba.extending.intrinsic(
    _gather_common_bits
)
