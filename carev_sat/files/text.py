"""From the bytes of a file to its lines, whatever the encoding and the line ends."""

import codecs
import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any, TextIO

from carev_sat.notation.text.comments import without_hash_comments
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.output import file_errors, protect_input

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF", b"{\\rtf")
_LEGACY = "carev-sat-legacy"


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    """Rules and sizes are ASCII, so bytes that are not UTF-8 only need to get by, as Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_LEGACY, _as_legacy)


class _Source(io.RawIOBase):
    """A stream whose first bytes were already read, and which reports how many it has handed on."""

    def __init__(self, head: bytes, stream: IO[bytes], report: Callable[[int], None] | None) -> None:
        self._head, self._read = head, getattr(stream, "read1", stream.read)
        self._report, self._count = report, 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self._head = self._head[: len(buffer)] or self._read(len(buffer)), self._head[len(buffer) :]
        buffer[: len(data)] = data
        self._count += len(data)
        if self._report:
            self._report(self._count)
        return len(data)


@contextmanager
def opened(path: str, report: Callable[[int], None] | None = None) -> Iterator[TextIO]:
    """The text of the file at `path`, or of standard input for `-`."""
    with ExitStack() as stack:
        with file_errors(path, "read"):
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
            head = stream.read(8)
            protect_input(stream.fileno())
        encoding = _encoding(head, path)
        errors = _LEGACY if encoding == "utf-8-sig" else "replace"
        yield io.TextIOWrapper(io.BufferedReader(_Source(head, stream, report)), encoding, errors)


def read_whole(path: str, limit: int) -> str:
    """A file that holds one value, without its `#` comments."""
    with opened(path) as file, file_errors(path, "read"):
        text = file.read(limit + 1)
    if len(text) > limit:
        raise InputError(f"{quoted(path, 200)} is longer than the limit of {limit:,} characters")
    return without_hash_comments("\n".join("" if is_a_fence(line) else line for line in text.split("\n"))).strip("\x1a")


def is_a_fence(line: str) -> bool:
    """Whether the line opens or closes a block of code in Markdown."""
    return line.lstrip()[:3] in ("```", "~~~") and bool(re.fullmatch(r"```+[\w+-]*|~~~+(\w{3,})?", line.strip()))


def _encoding(head: bytes, name: str) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    zeros = head[::2].count(0), head[1::2].count(0)
    if head.startswith(_NOT_TEXT) or all(zeros):
        raise InputError(f"{quoted(name, 200)} is not a text file; save it as CSV or plain text")
    return "utf-16-be" if zeros[0] else "utf-16-le" if zeros[1] else "utf-8-sig"
