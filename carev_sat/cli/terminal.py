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
from carev_sat.runtime.output import is_standard_output

_RESET = "\x1b[0m"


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
    print("\n".join(f"{comment} {line}" for line in text.split("\n")) if is_standard_output(data_path) else text)


def prepare_streams() -> None:
    """A closed stream gets a descriptor that fails on use, so that no file takes its number and no result vanishes."""
    for descriptor, name, flags in ((0, "stdin", os.O_WRONLY), (1, "stdout", os.O_RDONLY), (2, "stderr", os.O_WRONLY)):
        if getattr(sys, name) is None:
            os.dup2(os.open(os.devnull, flags), descriptor)
            setattr(sys, name, os.fdopen(descriptor, "w" if descriptor else "r", closefd=False))
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Unbuffered, Python drops the rest of a partial write. A system call for each row would also be slow.
        buffer = io.BufferedWriter(io.FileIO(1, "w", closefd=False))
        sys.stdout = io.TextIOWrapper(buffer, sys.stdout.encoding, "backslashreplace", line_buffering=buffer.isatty())


def note(message: str) -> None:
    sys.stdout.flush()
    # A message that cannot be shown changes no result.
    with suppress(OSError):
        print(message, file=sys.stderr, flush=True)


@cache
def note_once(message: str) -> None:
    note(message)


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """For the rules that a function reads by itself, such as those of `generate --cells-from`."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **options: Any) -> None:
        if category is ReadingWarning:
            note_once(f"note: {message}")
        else:
            usual(message, category, *rest, **options)

    with warnings.catch_warnings(action="always", category=ReadingWarning):
        warnings.showwarning = show
        yield


def in_colour() -> bool:
    return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def painted(row: str, states: int) -> str:
    """Each state on its own colour."""
    cells = {
        ord(digit): f"\x1b[48;5;{_nearest(fill)};38;5;{_nearest(ink)}m{digit}"
        for digit, (fill, ink) in zip(DIGITS, state_colours(states), strict=False)
    }
    return row.translate(cells) + _RESET


def _nearest(colour: str) -> int:
    """The closest of the 216 colours that nearly all terminals have."""
    levels = (0, 95, 135, 175, 215, 255)
    red, green, blue = (
        min((abs(level - value), step) for step, level in enumerate(levels))[1] for value in bytes.fromhex(colour[1:])
    )
    return 16 + 36 * red + 6 * green + blue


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
