"""The one way that files are written: whole or not at all, and never over an input."""

import errno
import os
import re
import stat
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from carev_sat.runtime.errors import InputError, quoted

FilePath = str | os.PathLike[str]
Write = Callable[[bytes], None]

_STREAMS = {"-": 1, "/dev/stdout": 1, "/dev/stderr": 2}
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/([0-9]{1,9})")
_BINARY = getattr(os, "O_BINARY", 0)
_inputs: set[tuple[int, int, int]] = set()


class Abandon(Exception):
    """Raised inside `writing` to leave the file as it was, without an error."""


def protect_input(descriptor: int) -> None:
    _inputs.add(_identity(os.fstat(descriptor)))


@contextmanager
def file_errors(path: FilePath, action: str) -> Iterator[None]:
    try:
        if "\0" in os.fspath(path):
            raise OSError("its name has a null character")
        yield
    except OSError as error:
        if isinstance(error, BrokenPipeError) and is_standard_output(path):
            raise
        raise InputError(f"cannot {action} {quoted(os.fspath(path), 200)}: {error.strerror or error}") from None


def is_standard_output(path: FilePath | None) -> bool:
    return path is not None and _open_descriptor(os.fspath(path)) == 1


def is_stream(path: FilePath) -> bool:
    """Whether what is written there cannot be taken back."""
    return _open_descriptor(os.fspath(path)) is not None or (os.path.exists(path) and not os.path.isfile(path))


@contextmanager
def writing(path: FilePath) -> Iterator[Write]:
    """A function that writes all of its bytes or raises. A file takes the place of `path` if the block ends well."""
    name = os.fspath(path)
    with file_errors(path, "write"), suppress(Abandon):
        if not name or name.endswith(("/", os.sep, f"{os.sep}.")) or os.path.isdir(name):
            raise IsADirectoryError("it names a folder")
        if (descriptor := _open_descriptor(name)) is not None:
            # Opening it again would lose the place, and the appending, that the shell gave it.
            yield partial(_write_after_prints, descriptor)
        elif is_stream(name):
            with _opened(name, os.O_WRONLY) as descriptor:
                yield partial(write_all, descriptor)
        else:
            with _replacing(os.path.realpath(name)) as descriptor:
                yield partial(write_all, descriptor)


def write_all(descriptor: int, data: bytes) -> None:
    rest = memoryview(data)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            import select

            select.select([], [descriptor], [])


def _write_after_prints(descriptor: int, data: bytes) -> None:
    if sys.stdout is not None:
        sys.stdout.flush()
    write_all(descriptor, data)


def _open_descriptor(name: str) -> int | None:
    """The descriptor that `name` stands for, also as a link to standard output or as the file behind it."""
    if match := _DESCRIPTOR.fullmatch(name):
        return int(match[1])
    for descriptor in (1, 2) if name not in _STREAMS else ():
        with suppress(OSError, ValueError):
            if (found := os.stat(name)).st_ino and os.path.samestat(found, os.fstat(descriptor)):
                return descriptor
    return _STREAMS.get(name)


@contextmanager
def _opened(name: str, flags: int, mode: int = 0o666) -> Iterator[int]:
    descriptor = os.open(name, flags | _BINARY, mode)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def _replacing(target: str) -> Iterator[int]:
    old = os.stat(target) if os.path.lexists(target) else None
    if old and _identity(old) in _inputs:
        raise OSError("it is an input of this command; name another file")
    if old and not (old.st_mode & 0o222 and os.access(target, os.W_OK)):
        raise OSError(errno.EACCES, "it is read-only")
    scratch = os.path.join(os.path.dirname(target), f".carev-{os.urandom(4).hex()}.tmp")
    try:
        with _opened(scratch, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600 if old else 0o666) as descriptor:
            yield descriptor
            os.fsync(descriptor)
        if old:
            if sys.platform != "win32":
                with suppress(OSError):
                    os.chown(scratch, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
            os.chmod(scratch, stat.S_IMODE(old.st_mode))
        os.replace(scratch, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(scratch)


def _identity(file: os.stat_result) -> tuple[int, int, int]:
    # A deleted file's number is given out again, so the time tells the two apart.
    return file.st_dev, file.st_ino, file.st_mtime_ns
