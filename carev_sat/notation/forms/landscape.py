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
from carev_sat.runtime.messages import option

MAX_WIDTH = 15
MAX_PATTERNS = 400
_PLAIN_SIGNS = str.maketrans(dict.fromkeys(STARS, "*") | dict.fromkeys("–−", "-") | dict.fromkeys("∨|", ","))


def read(text: str, given: Given) -> Parsed:
    # It may be pasted from LaTeX.
    plain = text.strip().strip("$").replace("\\star", "*").translate(_PLAIN_SIGNS)
    patterns = _patterns(plain)
    left = max(pattern.index("*") for pattern in patterns)
    from_the_star_on = max(len(pattern) - pattern.index("*") for pattern in patterns)
    width = max(2, left + from_the_star_on)
    if width > MAX_WIDTH:
        cause = f"the landscape has width {width:,}, past the limit of {MAX_WIDTH}"
        raise InputError(cause, mend="write it with " + option("--formula"))
    given.confirm("the landscape", states=2, width=width, left=left)
    matches = " | ".join(map(_formula_of_a_match, patterns))
    return Parsed(formula.read(f"x[i] ^ ({matches})", Given(2, width, left)).map)


def _patterns(text: str) -> list[str]:
    if text.count("*") > MAX_PATTERNS:
        raise InputError(f"there are more landscapes than the limit of {MAX_PATTERNS}")
    patterns = [word for word in listed_words(text, "landscape") if word]
    is_one_pattern = text.count("*") <= 1 and "," not in text.strip(", ")
    # Spaces do not matter within one pattern. No pattern at all is refused as an empty one.
    if is_one_pattern or not patterns:
        patterns = ["".join(patterns)]
    for position, pattern in enumerate(patterns, 1):
        if not re.fullmatch(r"[-01]*\*[-01]*", pattern):
            raise InputError(
                f"landscape {position}, {quoted(pattern)}, must be 0, 1 and - around one star, as in 0*10",
                mend="put commas between several",
            )
    return patterns


def _formula_of_a_match(pattern: str) -> str:
    """Return the formula that is 1 where the pattern matches: `~x[i-1] & x[i+1]` for `0*1`."""
    conditions = []
    for offset, mark in enumerate(pattern, -pattern.index("*")):
        if mark == "0":
            conditions.append("~" + cell_text(offset))
        elif mark == "1":
            conditions.append(cell_text(offset))
    return " & ".join(conditions) or "1"


def write(table: Table) -> str:
    own, width = table.own_cell, table.width
    if table.states != 2 or own not in range(width) or width > MAX_WIDTH:
        raise InputError(f"a landscape has two states, sees its own cell, and has a width of at most {MAX_WIDTH}")
    # The number of an entry has a bit for each cell, the leftmost on top.
    own_bit = 1 << (width - 1 - own)
    bits_of_neighbours = (len(table.outputs) - 1) ^ own_bit
    if any(output == table.outputs[entry ^ own_bit] for entry, output in enumerate(table.outputs)):
        raise InputError("it is not a permutation in its own cell, so its neighbours alone do not decide a flip")
    flipping = {entry for entry, output in enumerate(table.outputs) if output and not (entry & own_bit)}
    patterns = []
    covered: set[int] = set()
    for entry in sorted(flipping):
        if entry not in covered:
            cube, free_bits = _widest_cube(entry, flipping, bits_of_neighbours)
            covered |= cube
            patterns.append(_pattern_text(entry, free_bits, own_bit, width))
    if not 0 < len(patterns) <= MAX_PATTERNS:
        raise InputError(f"it flips on {len(patterns):,} patterns, and a list has from 1 to {MAX_PATTERNS}")
    return ",".join(patterns)


def _widest_cube(entry: int, allowed: set[int], bits: int) -> tuple[set[int], int]:
    """Free one of the `bits` of `entry` after another, while all the entries that then match are allowed.

    Return those entries, and the bits that were freed.
    """
    cube = {entry}
    free_bits = 0
    for place in members(bits):
        bit = 1 << place
        if all((each ^ bit) in allowed for each in cube):
            cube |= {each ^ bit for each in cube}
            free_bits |= bit
    return cube, free_bits


def _pattern_text(entry: int, free_bits: int, own_bit: int, width: int) -> str:
    marks = []
    for place in reversed(range(width)):
        bit = 1 << place
        if bit == own_bit:
            marks.append("*")
        elif bit & free_bits:
            marks.append("-")
        elif bit & entry:
            marks.append("1")
        else:
            marks.append("0")
    return "".join(marks)
