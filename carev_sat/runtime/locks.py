"""Keeping two processes from working on one file."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


@contextmanager
def exclusively(path: str) -> Iterator[bool]:
    """Yields whether this process got the lock, which is the file `path`. The system frees a dead process's lock."""
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    locked = False
    try:
        with suppress(BlockingIOError, PermissionError, FileNotFoundError):
            _lock(descriptor)
            # The last holder may have removed the file since it was opened here.
            locked = os.path.samestat(os.fstat(descriptor), os.stat(path))
        yield locked
    finally:
        _release(descriptor, path, locked)


def _release(descriptor: int, path: str, locked: bool) -> None:
    # Windows removes no open file, and elsewhere it must go while the lock is held.
    if sys.platform == "win32":
        os.close(descriptor)
    if locked:
        with suppress(OSError):
            os.remove(path)
    if sys.platform != "win32":
        os.close(descriptor)


def _lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    else:
        import errno
        import fcntl

        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network file systems have no locks, which should not stop the work.
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise
