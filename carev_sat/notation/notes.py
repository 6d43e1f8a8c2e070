"""Passing the reader's notes on to a Python program."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable

from carev_sat.notation.values import Note
from carev_sat.runtime.errors import ReadingWarning


def first_on_each_topic(notes: Iterable[Note]) -> tuple[Note, ...]:
    """Return the notes in their order, without those whose topic an earlier note has."""
    first: dict[str, Note] = {}
    for note in notes:
        first.setdefault(note.topic, note)
    return tuple(first.values())


def warn(notes: Iterable[Note]) -> None:
    """Issue a warning for each note. It points at the caller's own line, however deep the reader lies."""
    for note in notes:
        level = 1
        frame = sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("carev_sat."):
            level += 1
            frame = frame.f_back
        warnings.warn(ReadingWarning(note.text), stacklevel=level)
