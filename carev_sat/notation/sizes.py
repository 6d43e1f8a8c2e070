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
from carev_sat.runtime.messages import Text

Size = int | str | Sequence[int]
MAX_DIMENSIONS = 3
# Digits in groups of three, with one separator throughout: `1,000,000`, `1'000` or `1 000.0`.
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([,'’\s])[0-9]{3}(\1[0-9]{3})*(\.0+)?")
# A power, or a decimal that may have an exponent. A number may be added to either, or taken from it.
_SIZE = re.compile(
    r"(?:(?P<base>[0-9]+)(?:\^|\*\*)(?P<power>[0-9]+)"
    r"|(?P<mantissa>[-+]?[0-9]+(?:\.[0-9]+)?)(?:e\+?(?P<exponent>[0-9]+))?)(?P<offset>[-+][0-9]+)?"
)
_DOT_GROUPED = re.compile(r"[0-9]{1,3}(\.[0-9]{3})+")
# An underscore, or spaces beside an operator.
_IDLE = r"_|\s*(?=[-+^*])|(?<=[-+^*])\s+"


def parse_size(value: int | str, name: Text = "n") -> int:
    """Return the positive whole number that the value stands for. An error calls it by its `name`."""
    if isinstance(value, str):
        value = _read(narrowed(value).strip(), name)
    size = whole_number(value, name, 1)
    if size > MAX_SIZE:
        raise _too_large(name)
    return size


def parse_sizes(text: str) -> list[int]:
    """Return the sizes in a list of sizes and ranges: `3..5,9` has 3, 4, 5 and 9."""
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
            raise InputError(f"the range {quoted(part)} is empty", mend="write the smaller size first")
        if len(sizes) + high - low >= MAX_SIZES_LISTED:
            raise InputError(f"more than {MAX_SIZES_LISTED:,} sizes", mend="`spectrum` answers for all at once")
        sizes.extend(range(low, high + 1))
    return sizes


def _read(text: str, name: Text) -> int:
    if len(text) > 2 * MAX_SIZE_DIGITS:
        raise _too_large(name)
    if is_a_grid(text):
        raise InputError(name + f" = {quoted(text)} is a grid, and only a line is covered here", mend="give one length")
    if _DOT_GROUPED.fullmatch(text):
        raise InputError(name + f" = {quoted(text)} may be a decimal or grouped digits", mend="write plain digits")
    if grouped := _GROUPED.fullmatch(text):
        separator = grouped[1]
        text = text.replace(separator, "")
    match = _SIZE.fullmatch(re.sub(_IDLE, "", text.lower()))
    if not match:
        raise InputError(
            "cannot read " + name + f" = {quoted(text)}", mend="write a whole number such as 25, 1e6 or 10^18"
        )
    offset = int(match["offset"] or 0)
    if match["base"]:
        return _power(int(match["base"]), int(match["power"]), name) + offset
    exponent = int(match["exponent"] or 0)
    if exponent > MAX_SIZE_DIGITS:
        raise _too_large(name)
    numerator, denominator = Decimal(match["mantissa"]).as_integer_ratio()
    size, fraction = divmod(numerator * 10**exponent, denominator)
    if fraction:
        raise InputError(name + f" must be a whole number, not {quoted(text)}")
    return int(size) + offset


def _power(base: int, exponent: int, name: Text) -> int:
    """A power that is far past the limit is refused before it is worked out."""
    least_bits = (base.bit_length() - 1) * exponent
    if least_bits > MAX_SIZE.bit_length():
        raise _too_large(name)
    return int(base**exponent)


def _too_large(name: Text) -> InputError:
    return InputError(name + f" is past the limit of 10^{MAX_SIZE_DIGITS}")


def is_a_grid(n: object) -> bool:
    """Return whether a size is a sequence of sides, or text such as `5x7`. Hex such as `0x10` is no grid."""
    if not isinstance(n, str):
        return isinstance(n, tuple | list)
    return bool(re.search(r"[xX×]\s*[0-9(]", n)) and n.strip()[0] not in "0xX"


def parse_shape(n: Size) -> tuple[int, ...]:
    """Return the sides of `25`, `5x7`, `5x5x64` or `1001x(10^18+1)`. In Python the size may be a tuple."""
    if not is_a_grid(n):
        return (parse_size(cast(int | str, n)),)
    sides = _sides(n) if isinstance(n, str) else cast(Sequence[int], n)
    if not 1 <= len(sides) <= MAX_DIMENSIONS:
        raise InputError(f"a grid has a limit of {MAX_DIMENSIONS} dimensions")
    return tuple(parse_size(side, "a side") for side in sides)


def plain_size(n: Size) -> int | str:
    """Return a line's number of cells, or a grid's shape as text."""
    shape = parse_shape(n)
    if len(shape) == 1:
        return shape[0]
    return shape_text(shape)


def parse_shapes(text: str) -> list[int | str]:
    """Return a `plain_size` for each line or grid in a list. A side of a grid may be a range too: `5x1..40`."""
    if not is_a_grid(text):
        return list(parse_sizes(text))
    shapes: list[int | str] = []
    for part in narrowed(text).split(","):
        if not is_a_grid(part):
            raise InputError(f"{quoted(text)} mixes grids and lines", mend="write each shape in full, as in 5x7,5x9")
        sides = list(map(parse_sizes, _sides(part)))
        if len(shapes) + prod(map(len, sides)) > MAX_SIZES_LISTED:
            mend = "`spectrum --strip` answers for all at once"
            raise InputError(f"more than {MAX_SIZES_LISTED:,} shapes", mend=mend)
        shapes += map(plain_size, product(*sides))
    return shapes


def _sides(text: str) -> list[str]:
    """Return the text of each side, without the brackets around it."""
    sides = []
    for part in re.split("[xX×]", narrowed(text)):
        side = part.strip()
        if side.startswith("(") and side.endswith(")"):
            side = side[1:-1]
        sides.append(side)
    return sides
