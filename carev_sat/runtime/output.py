"""Writing a file whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from carev_sat.runtime.errors import InputError, quoted

FilePath = str | os.PathLike[str]
_OWN_STREAMS = ("/dev/std", "/dev/fd/")


class Abandon(Exception):
    """Raised inside `replacing` to leave the file as it was, without an error."""


@contextmanager
def file_errors(path: FilePath, action: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot {action} {quoted(os.fspath(path), 200)}: {error.strerror or error}") from None


@contextmanager
def replacing(path: FilePath) -> Iterator[str]:
    """A new file to fill, which takes the place of `path` if the block ends well."""
    with file_errors(path, "write"), suppress(Abandon):
        if os.path.isdir(path):
            raise IsADirectoryError("it is a folder")
        if os.fspath(path).startswith(_OWN_STREAMS) or (os.path.exists(path) and not os.path.isfile(path)):
            # A pipe or a device cannot be replaced, only written to.
            yield os.fspath(path)
            return
        target = os.path.realpath(path)
        scratch = f"{target}.{os.urandom(4).hex()}.tmp"
        try:
            with open(scratch, "xb") as handle:
                yield scratch
                os.fsync(handle.fileno())
            if os.path.exists(target):
                os.chmod(scratch, os.stat(target).st_mode)
            os.replace(scratch, target)
        finally:
            with suppress(FileNotFoundError):
                os.remove(scratch)
