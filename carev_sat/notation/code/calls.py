"""The functions and constants that code may use without defining them."""

from __future__ import annotations

import re

from carev_sat.notation.code.languages.wrapping import (
    LEFT,
    MAX_WORD_BITS,
    RIGHT,
    Language,
    Type,
    Typed,
    Value,
    number_of,
)

# In lower case, names such as rotl32, _rotr, __builtin_rotateleft64, rol, leftrotate and Integer.rotateLeft.
_ROTATION = re.compile(
    r"(?P<module>integer\.|long\.|u[0-9]+\.)?_*(?:builtin_)?"
    r"(?:rot(?:ate)?_?(?P<way>l|r)(?:eft|ight)?|ro(?P<short>l|r)|(?P<first>l|r)(?:eft|ight)?_?rot(?:ate)?)"
    r"_?(?P<bits>[0-9]*)"
)
_BITS_OF_JAVAS_CLASSES = {"integer.": 32, "long.": 64}
_AS_OPERATORS = {"wrapping_add": "+", "wrapping_sub": "-", "wrapping_mul": "*", "shl": "<<", "shr": ">>"}
_TYPED_CONSTANT = re.compile(r"(?P<unsigned>U?)INT(?P<bits>32|64)_C")
_LARGEST = re.compile(r"UINT(?P<in_c>32|64)_MAX|u(?P<in_rust>8|16|32|64|128)\.MAX")


def known_call(language: Language, name: str, arguments: list[Value]) -> Value:
    """Return the value of a call to a function that the code does not define, or refuse it."""
    if rotation := _ROTATION.fullmatch(name.lower()):
        bits = _bits_rotated(rotation, arguments)
        if bits is not None and 0 <= bits <= MAX_WORD_BITS:
            direction = LEFT if "l" in rotation.group("way", "short", "first") else RIGHT
            return language.rotation(arguments[0], arguments[1], direction, bits or None)
    method = name.rpartition(".")[2].lower()
    if method in _AS_OPERATORS and len(arguments) == 2:
        return language.binary(_AS_OPERATORS[method], *arguments)
    if name == "wrapping_neg" and len(arguments) == 1:
        return language.unary("-", arguments[0])
    typed = _TYPED_CONSTANT.fullmatch(name)
    if typed and len(arguments) == 1:
        return language.converted(arguments[0], Type(int(typed["bits"]), is_signed=not typed["unsigned"]))
    raise language.error(
        f"{name}() is not defined here for these arguments", mend="paste its code too, or write it out"
    )


def _bits_rotated(rotation: re.Match[str], arguments: list[Value]) -> int | None:
    """Return the width that the name gives, or else a third argument. It is 0 if neither does.

    Return None if the arguments do not suit the name.
    """
    named = _BITS_OF_JAVAS_CLASSES.get(rotation["module"]) or rotation["bits"]
    if len(arguments) == 2:
        return int(named or 0)
    if len(arguments) == 3 and not named:
        return number_of(arguments[2]) or None
    return None


def known_constant(language: Language, name: str) -> Typed | None:
    """Return the value of a name such as `UINT32_MAX`, or None for any other."""
    largest = _LARGEST.fullmatch(name)
    if not largest:
        return None
    bits = int(largest["in_c"] or largest["in_rust"])
    return language.converted(-1, Type(bits, False))
