"""The functions and constants that code may use without defining them."""

from __future__ import annotations

import re

from carev_sat.notation.code.languages.wrapping import Language, Type, Typed, Value, number_of

_ROTATION = re.compile(
    r"(?P<module>integer\.|long\.|u[0-9]+\.)?_*(?:builtin_)?"
    r"(?:rot(?:ate)?_?(?P<way>l|r)(?:eft|ight)?|ro(?P<short>l|r)|(?P<first>l|r)(?:eft|ight)?_?rot(?:ate)?)_?(?P<bits>[0-9]*)"
)
_AS_OPERATORS = {"wrapping_add": "+", "wrapping_sub": "-", "wrapping_mul": "*", "shl": "<<", "shr": ">>"}
_TYPED_CONSTANT = re.compile(r"(U?)INT(32|64)_C")
_LARGEST = re.compile(r"UINT(32|64)_MAX|u(8|16|32|64|128)\.MAX")


def known_call(language: Language, name: str, arguments: list[Value]) -> Value:
    if rotation := _ROTATION.fullmatch(name.lower()):
        bits = {"integer.": "32", "long.": "64"}.get(rotation["module"]) or rotation["bits"]
        width = number_of(arguments[2]) if len(arguments) == 3 and not bits else int(bits or 0)
        if len(arguments) == 2 + (bool(width) and not bits) and width is not None and 0 <= width <= 1024:
            direction = 1 if "l" in (rotation["way"], rotation["short"], rotation["first"]) else -1
            return language.rotation(arguments[0], arguments[1], direction, width or None)
    elif (sign := _AS_OPERATORS.get(name.rpartition(".")[2].lower())) and len(arguments) == 2:
        return language.binary(sign, *arguments)
    elif name == "wrapping_neg" and len(arguments) == 1:
        return language.unary("-", arguments[0])
    elif (typed := _TYPED_CONSTANT.fullmatch(name)) and len(arguments) == 1:
        return language.converted(arguments[0], Type(int(typed[2]), not typed[1]))
    raise language.error(f"{name}() is not defined here for these arguments; paste its code too, or write it out")


def known_constant(language: Language, name: str) -> Typed | None:
    if largest := _LARGEST.fullmatch(name):
        return language.converted(-1, Type(int(largest[1] or largest[2]), False))
    return None
