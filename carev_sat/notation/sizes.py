"""Reading lattice sizes: `25`, `1_000`, `1e6`, `10^18+1`, `3..40`, `5,7,257`, and the shapes of grids."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import product
from math import prod
from typing import cast

from carev_sat.notation.text.digits import narrowed
from carev_sat.runtime.display import shape_text
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import MAX_SIZE, MAX_SIZE_DIGITS, MAX_SIZES_LISTED, whole_number

Size = int | str | Sequence[int]
MAX_DIMENSIONS = 3
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,'’\s])[0-9]{3}(\1[0-9]{3})*(\.0+)?")
_SIZE = re.compile(
    r"(?:(?P<base>[0-9]+)(?:\^|\*\*)(?P<power>[0-9]+)"
    r"|(?P<mantissa>[-+]?[0-9]+(?:\.[0-9]+)?)(?:e\+?(?P<exponent>[0-9]+))?)(?P<offset>[-+][0-9]+)?"
)
_DOT_GROUPED = re.compile(r"[0-9]{1,3}(\.[0-9]{3})+")


def parse_size(value: int | str, name: str = "n") -> int:
    size = whole_number(_read(narrowed(value).strip(), name) if isinstance(value, str) else value, name, 1)
    if size > MAX_SIZE:
        raise _too_large(name)
    return size


def parse_sizes(text: str) -> list[int]:
    """One size, or sizes and ranges between commas."""
    text = narrowed(text)
    # No listed size starts with a zero, so "1,001" is one number and "5,257" is two.
    if ",0" in text and _GROUPED.fullmatch(text):
        return [parse_size(text)]
    sizes: list[int] = []
    for part in text.split(","):
        first, dots, last = part.partition("..")
        low = parse_size(first)
        high = parse_size(last) if dots else low
        if high < low:
            raise InputError(f"the range {quoted(part)} is empty; write the smaller size first")
        if len(sizes) + high - low >= MAX_SIZES_LISTED:
            raise InputError(f"more than {MAX_SIZES_LISTED:,} sizes; `spectrum` answers for all at once")
        sizes.extend(range(low, high + 1))
    return sizes


def _read(text: str, name: str) -> int:
    if len(text) > 2 * MAX_SIZE_DIGITS:
        raise _too_large(name)
    if is_a_grid(text):
        raise InputError(f"{name} = {quoted(text)} is a grid, and only a line is covered here; give one length")
    if _DOT_GROUPED.fullmatch(text):
        raise InputError(f"{name} = {quoted(text)} may be a decimal or grouped digits; write plain digits")
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    match = _SIZE.fullmatch(re.sub(r"_|\s*(?=[-+^*])|(?<=[-+^*])\s+", "", text.lower()))
    if not match:
        raise InputError(f"cannot read {name} = {quoted(text)}; write a whole number such as 25, 1e6 or 10^18")
    offset = int(match["offset"] or 0)
    if match["base"]:
        base, power = int(match["base"]), int(match["power"])
        if (base.bit_length() - 1) * power > MAX_SIZE.bit_length():
            raise _too_large(name)
        return int(base**power) + offset
    exponent = int(match["exponent"] or 0)
    if exponent > MAX_SIZE_DIGITS:
        raise _too_large(name)
    numerator, denominator = Decimal(match["mantissa"]).as_integer_ratio()
    size, fraction = divmod(numerator * 10**exponent, denominator)
    if fraction:
        raise InputError(f"{name} must be a whole number, not {quoted(text)}")
    return int(size) + offset


def _too_large(name: str) -> InputError:
    return InputError(f"{name} is past the limit of 10^{MAX_SIZE_DIGITS}")


def is_a_grid(n: object) -> bool:
    """0x10 is none."""
    if not isinstance(n, str):
        return isinstance(n, tuple | list)
    return bool(re.search(r"[xX×]\s*[0-9(]", n)) and n.strip()[0] not in "0xX"


def parse_shape(n: Size) -> tuple[int, ...]:
    """`25`, `5x7`, `5x5x64` or `1001x(10^18+1)`. In Python it may be a tuple."""
    if not is_a_grid(n):
        return (parse_size(cast(int | str, n)),)
    sides = _sides(n) if isinstance(n, str) else cast(Sequence[int], n)
    if not 1 <= len(sides) <= MAX_DIMENSIONS:
        raise InputError(f"a grid has a limit of {MAX_DIMENSIONS} dimensions")
    return tuple(parse_size(side, "a side") for side in sides)


def plain_size(n: Size) -> int | str:
    """A line's number of cells, or a grid's shape as text."""
    shape = parse_shape(n)
    return shape[0] if len(shape) == 1 else shape_text(shape)


def parse_shapes(text: str) -> list[int | str]:
    """As `parse_sizes`, where a side of a grid may be a range too: `5x1..40`."""
    if not is_a_grid(text):
        return list(parse_sizes(text))
    shapes: list[int | str] = []
    for part in narrowed(text).split(","):
        if not is_a_grid(part):
            raise InputError(f"{quoted(text)} mixes grids and lines; write each shape in full, as in 5x7,5x9")
        sides = list(map(parse_sizes, _sides(part)))
        if len(shapes) + prod(map(len, sides)) > MAX_SIZES_LISTED:
            raise InputError(f"more than {MAX_SIZES_LISTED:,} shapes; `spectrum --strip` answers for all at once")
        shapes += map(plain_size, product(*sides))
    return shapes


def _sides(text: str) -> list[str]:
    sides = (side.strip() for side in re.split("[xX×]", narrowed(text)))
    return [side[1:-1] if side[:1] + side[-1:] == "()" else side for side in sides]
