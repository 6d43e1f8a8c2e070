"""Landscapes such as `0*10`: the starred cell flips where its neighbours match any pattern. `-` matches both states."""

import re

from carev_sat.circuits.tables import Table
from carev_sat.notation.formula import form as formula
from carev_sat.notation.formula.writing import cell_text
from carev_sat.notation.text.digits import STARS
from carev_sat.notation.text.structure import listed_words
from carev_sat.notation.values import Given, Parsed
from carev_sat.runtime.bits import members
from carev_sat.runtime.errors import InputError, quoted

MAX_WIDTH = 15
MAX_PATTERNS = 400
_PLAIN_SIGNS = str.maketrans(dict.fromkeys(STARS, "*") | dict.fromkeys("–−", "-") | dict.fromkeys("∨|", ","))


def read(text: str, given: Given) -> Parsed:
    patterns = _patterns(text.strip().strip("$").replace("\\star", "*").translate(_PLAIN_SIGNS))
    left = max(pattern.index("*") for pattern in patterns)
    width = max(2, left + max(len(pattern) - pattern.index("*") for pattern in patterns))
    if width > MAX_WIDTH:
        raise InputError(f"the landscape has width {width:,}, past the limit of {MAX_WIDTH}; write it with --formula")
    given.confirm("the landscape", states=2, width=width, left=left)
    matches = " | ".join(map(_match_text, patterns))
    return Parsed(formula.read(f"x[i] ^ ({matches})", Given(2, width, left)).map)


def write(table: Table) -> str:
    own, width = table.own_cell, table.width
    if table.states != 2 or own not in range(width) or width > MAX_WIDTH:
        raise InputError(f"a landscape has two states, sees its own cell, and has a width of at most {MAX_WIDTH}")
    own_bit = 1 << (width - 1 - own)
    if any(output == table.outputs[entry ^ own_bit] for entry, output in enumerate(table.outputs)):
        raise InputError("it is not a permutation in its own cell, so its neighbours alone do not decide a flip")
    flipping = {entry for entry, output in enumerate(table.outputs) if output and not entry & own_bit}
    patterns, covered = [], set[int]()
    for entry in sorted(flipping):
        if entry not in covered:
            cube, free = _widest_cube(entry, flipping, len(table.outputs) - 1 - own_bit)
            covered |= cube
            bits = (1 << place for place in reversed(range(width)))
            patterns.append("".join("*" if b == own_bit else "-" if b & free else "01"[b & entry > 0] for b in bits))
    if not 0 < len(patterns) <= MAX_PATTERNS:
        raise InputError(f"it flips on {len(patterns):,} patterns, and a list has from 1 to {MAX_PATTERNS}")
    return ",".join(patterns)


def _patterns(text: str) -> list[str]:
    if text.count("*") > MAX_PATTERNS:
        raise InputError(f"there are more landscapes than the limit of {MAX_PATTERNS}")
    patterns = [word for word in listed_words(text, "landscape") if word]
    # Spaces do not matter within one pattern.
    patterns = ["".join(patterns)] if text.count("*") <= 1 and "," not in text.strip(", ") else patterns
    patterns = patterns or [""]
    for position, pattern in enumerate(patterns, 1):
        if not re.fullmatch(r"[-01]*\*[-01]*", pattern):
            raise InputError(
                f"landscape {position}, {quoted(pattern)}, must be 0, 1 and - around one star, as in 0*10; "
                "put commas between several"
            )
    return patterns


def _match_text(pattern: str) -> str:
    marks = enumerate(pattern, -pattern.index("*"))
    return " & ".join("~" * (mark == "0") + cell_text(offset) for offset, mark in marks if mark in "01") or "1"


def _widest_cube(entry: int, allowed: set[int], bits: int) -> tuple[set[int], int]:
    """Free one bit of `entry` after another, while all that matches stays allowed. Gives those, and the free bits."""
    cube, free = {entry}, 0
    for bit in (1 << place for place in members(bits)):
        if all(each ^ bit in allowed for each in cube):
            cube, free = cube | {each ^ bit for each in cube}, free | bit
    return cube, free
