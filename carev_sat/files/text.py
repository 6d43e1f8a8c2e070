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

# Byte order marks. That of UTF-32 may start with that of UTF-16, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# How these files start: a zip such as .xlsx, an old .xls, gzip, PDF and RTF.
_NOT_TEXT = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF", b"{\\rtf")
_LEGACY = "carev-sat-legacy"
_HEAD_BYTES = 8
_FENCE = re.compile(r"```+[\w+-]*|~~~+(\w{3,})?")
_END_OF_A_DOS_FILE = "\x1a"


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    """Rules and sizes are ASCII, so bytes that are not UTF-8 only need to get by, as Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_LEGACY, _as_legacy)


class _Source(io.RawIOBase):
    """A stream whose first bytes were already read, and which reports how many it has handed on."""

    def __init__(self, head: bytes, stream: IO[bytes], report: Callable[[int], None] | None) -> None:
        self._head = head
        # `read1` hands on what a pipe has so far, and does not wait for a full buffer.
        self._read = getattr(stream, "read1", stream.read)
        self._report = report
        self._count = 0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        room = len(buffer)
        if self._head:
            data = self._head[:room]
            self._head = self._head[room:]
        else:
            data = self._read(room)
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
            head = stream.read(_HEAD_BYTES)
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
    # A fence leaves an empty line, so that an error names the right line.
    lines = ["" if is_a_fence(line) else line for line in text.split("\n")]
    return without_hash_comments("\n".join(lines)).strip(_END_OF_A_DOS_FILE)


def is_a_fence(line: str) -> bool:
    """Whether the line opens or closes a block of code in Markdown."""
    return line.lstrip().startswith(("```", "~~~")) and bool(_FENCE.fullmatch(line.strip()))


def _encoding(head: bytes, name: str) -> str:
    """The encoding that a file's first bytes show."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    # In UTF-16 without a mark, each ASCII character has a zero byte, always on the same side.
    zero_first = 0 in head[::2]
    zero_second = 0 in head[1::2]
    if head.startswith(_NOT_TEXT) or (zero_first and zero_second):
        raise InputError(f"{quoted(name, 200)} is not a text file", mend="save it as CSV or plain text")
    if zero_first:
        return "utf-16-be"
    if zero_second:
        return "utf-16-le"
    return "utf-8-sig"
