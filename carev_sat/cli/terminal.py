"""Printing: JSON, colour and progress. Colour and progress appear only on a terminal."""

import io
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from carev_sat.model.rows.cells import DIGITS
from carev_sat.results.palette import state_colours
from carev_sat.runtime.errors import ReadingWarning
from carev_sat.runtime.messages import Text, for_the_command
from carev_sat.runtime.output import is_standard_output

_RESET = "\x1b[0m"
# Nearly all terminals have a cube of 6 × 6 × 6 colours, numbered from 16, with these levels of red, green and blue.
_CUBE_LEVELS = (0, 95, 135, 175, 215, 255)
_FIRST_OF_THE_CUBE = 16


def print_json(fields: dict[str, Any]) -> None:
    import json

    print(json.dumps(fields))


def print_result(result: Any, as_json: bool) -> None:
    if as_json:
        print_json(result.to_json())
    else:
        print(result)


def print_beside(text: str, data_path: str | None, comment: str) -> None:
    """Where data shares standard output, the text becomes a comment in that data."""
    if is_standard_output(data_path):
        text = "\n".join(f"{comment} {line}" for line in text.split("\n"))
    print(text)


def prepare_streams() -> None:
    """Stand in for the standard streams that are closed, and buffer the output."""
    _stand_in_if_closed("stdin", 0, "r", os.O_WRONLY)
    _stand_in_if_closed("stdout", 1, "w", os.O_RDONLY)
    _stand_in_if_closed("stderr", 2, "w", os.O_WRONLY)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Unbuffered, Python drops the rest of a partial write. A system call for each row would also be slow.
        buffer = io.BufferedWriter(io.FileIO(1, "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffer, sys.stdout.encoding, "backslashreplace", line_buffering=buffer.isatty())


def _stand_in_if_closed(name: str, descriptor: int, mode: str, flags: int) -> None:
    """Give a closed stream the null device, so that no file takes its number.

    Input and output are opened the wrong way round and fail on use, so that no result vanishes unnoticed.
    """
    if getattr(sys, name) is None:
        os.dup2(os.open(os.devnull, flags), descriptor)
        setattr(sys, name, os.fdopen(descriptor, mode, closefd=False))


def note(message: Text) -> None:
    """Print on standard error, with options named as the command names them."""
    sys.stdout.flush()
    # A message that cannot be shown changes no result.
    with suppress(OSError):
        print(for_the_command(message), file=sys.stderr, flush=True)


@cache
def note_once(message: Text) -> None:
    note(message)


def note_reading(text: Text) -> None:
    """Say once how a rule was read, where it is often meant in another way."""
    note_once("note: " + for_the_command(text))


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Print the warnings about rules that a function reads by itself, such as those of `generate --cells-from`."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **options: Any) -> None:
        if isinstance(message, ReadingWarning):
            note_reading(message.text)
        else:
            usual(message, category, *rest, **options)

    with warnings.catch_warnings(action="always", category=ReadingWarning):
        warnings.showwarning = show
        yield


def in_colour() -> bool:
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def painted(row: str, states: int) -> str:
    """The row with each state on its own colour."""
    cells = {
        ord(digit): f"\x1b[48;5;{_nearest(fill)};38;5;{_nearest(ink)}m{digit}"
        for digit, (fill, ink) in zip(DIGITS, state_colours(states), strict=False)
    }
    return row.translate(cells) + _RESET


def _nearest(colour: str) -> int:
    """The terminal's number for the colour of its cube that is closest to `#rrggbb`."""
    red, green, blue = map(_nearest_level, bytes.fromhex(colour[1:]))
    return _FIRST_OF_THE_CUBE + 36 * red + 6 * green + blue


def _nearest_level(value: int) -> int:
    distances = [abs(level - value) for level in _CUBE_LEVELS]
    return distances.index(min(distances))


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[..., None]]:
    """A bar with the time left. The caller reports `(done)` or `(done, total)`."""
    if not sys.stderr.isatty():
        yield lambda done, total=None: None
        return
    from rich.console import Console
    from rich.progress import Progress, TimeElapsedColumn

    # Results must pass through the bar's console only when they share its terminal.
    console = Console(stderr=True, soft_wrap=True)
    columns = (*Progress.get_default_columns(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task(label, total=total)
        yield lambda done, total=None: bar.update(task, completed=done, total=total)
