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

_STANDARD_OUTPUT = 1
_STANDARD_ERROR = 2
_STREAMS = {"-": _STANDARD_OUTPUT, "/dev/stdout": _STANDARD_OUTPUT, "/dev/stderr": _STANDARD_ERROR}
_DESCRIPTOR = re.compile(r"/(?:dev|proc/self)/fd/([0-9]{1,9})")
_BINARY = getattr(os, "O_BINARY", 0)
_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_USUAL_MODE = 0o666
_PRIVATE_MODE = 0o600
_LONGEST_PATH_SHOWN = 200
# The identities of the files that this process has read.
_inputs: set[tuple[int, int, int]] = set()


class Abandon(Exception):
    """Raised inside `writing` to leave the file as it was, without an error."""


class _IsAnInput(OSError):
    """The file to be written is one that was read."""


def protect_input(descriptor: int) -> None:
    """From now on, `writing` refuses this file, under any of its names."""
    _inputs.add(_identity(os.fstat(descriptor)))


@contextmanager
def file_errors(path: FilePath, action: str) -> Iterator[None]:
    """Turns the system's errors into ours. A closed standard output is left for the command to end on quietly."""
    try:
        if "\0" in os.fspath(path):
            raise OSError("its name has a null character")
        yield
    except OSError as error:
        if isinstance(error, BrokenPipeError) and is_standard_output(path):
            raise
        cause = f"cannot {action} {quoted(os.fspath(path), _LONGEST_PATH_SHOWN)}: {error.strerror or error}"
        if isinstance(error, _IsAnInput):
            raise InputError(cause, mend="name another file") from None
        raise InputError(cause) from None


def is_standard_output(path: FilePath | None) -> bool:
    return path is not None and _open_descriptor(os.fspath(path)) == _STANDARD_OUTPUT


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
        descriptor = _open_descriptor(name)
        if descriptor is not None:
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
    if name in _STREAMS:
        return _STREAMS[name]
    for descriptor in (_STANDARD_OUTPUT, _STANDARD_ERROR):
        with suppress(OSError, ValueError):
            file = os.stat(name)
            # Where files have no numbers, all of them would look the same.
            if file.st_ino and os.path.samestat(file, os.fstat(descriptor)):
                return descriptor
    return None


@contextmanager
def _opened(name: str, flags: int, mode: int = _USUAL_MODE) -> Iterator[int]:
    descriptor = os.open(name, flags | _BINARY, mode)
    try:
        yield descriptor
    finally:
        os.close(descriptor)


@contextmanager
def _replacing(target: str) -> Iterator[int]:
    """Yields the descriptor of a scratch file beside `target`, which takes its place if the block ends well."""
    old = None
    mode = _USUAL_MODE
    if os.path.lexists(target):
        old = os.stat(target)
        _check_replaceable(target, old)
        # The old file may be private, so the new one is too until it gets the same permissions.
        mode = _PRIVATE_MODE
    scratch = os.path.join(os.path.dirname(target), f".carev-{os.urandom(4).hex()}.tmp")
    try:
        with _opened(scratch, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode) as descriptor:
            yield descriptor
            os.fsync(descriptor)
        if old:
            _copy_permissions(old, scratch)
        os.replace(scratch, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(scratch)


def _check_replaceable(target: str, file: os.stat_result) -> None:
    if _identity(file) in _inputs:
        raise _IsAnInput("it is an input of this command")
    # Root has access to every file, so the mode is looked at too.
    if not (file.st_mode & _WRITE_BITS) or not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")


def _copy_permissions(old: os.stat_result, path: str) -> None:
    if sys.platform != "win32":
        # Only root may give a file away, and -1 leaves its owner as it is.
        owner = old.st_uid if os.geteuid() == 0 else -1
        with suppress(OSError):
            os.chown(path, owner, old.st_gid)
    os.chmod(path, stat.S_IMODE(old.st_mode))


def _identity(file: os.stat_result) -> tuple[int, int, int]:
    # A deleted file's number is given out again, so the time tells the two apart.
    return file.st_dev, file.st_ino, file.st_mtime_ns
