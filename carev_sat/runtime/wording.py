"""Messages are written with the command's options. In Python they name the keyword arguments instead."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from carev_sat.runtime.messages import Text, for_the_command

_WHOLE_PHRASES = {
    "--no-witness": "witness=False",
    "--no-symmetry": "symmetry=False",
    "--all-sizes": "all_sizes=True",
    "--formula": 'form="formula"',
}
_KEYWORDS = {"--as": "form", "--from": "from_row", "-o": "output"}
_ONLY_OF_THE_COMMAND = ("--file", "--json")
# The words that may follow an option as its value. Any option may also have a number.
_NAMED_VALUES = {
    "--as": r"[a-z][a-z-]+",
    "--to": r"formula|table|cells|polynomial|python",
    "--engine": r"sat",
    "--boundary": r"reflective",
    "--strategy": r"I+",
    "--only": r"(?!allows)[a-z_]+",
    "--cells-from": r"all",
}
_NUMBER = r"\d(?:[\dx*=]|\.+\d)*"
# Users' text is in single quotes, and whole commands are in backquotes.
_QUOTED_OR_OPTION = r"""`[^`]*`|(?<!\w)'(?:[^'\\]|\\.)*'|(?<![^\s(])(--[a-z][a-z-]+|-[no]\b)"""
_commands_running = 0


@contextmanager
def as_the_command() -> Iterator[None]:
    global _commands_running
    _commands_running += 1
    try:
        yield
    finally:
        _commands_running -= 1


def for_the_caller(text: Text) -> str:
    if _commands_running:
        return for_the_command(text)
    message = str(text)
    parts, done = [], 0
    for match in re.finditer(_QUOTED_OR_OPTION, message):
        if (option := match[1]) and option not in _ONLY_OF_THE_COMMAND:
            argument, length_of_value = _as_an_argument(option, message[match.end() :])
            parts += [message[done : match.start()], argument]
            done = match.end() + length_of_value
    return "".join([*parts, message[done:]])


def _as_an_argument(option: str, following: str) -> tuple[str, int]:
    """The argument, and how much of the following text it took as its value."""
    if option in _WHOLE_PHRASES:
        return _WHOLE_PHRASES[option], 0
    keyword = _KEYWORDS.get(option, option.lstrip("-").replace("-", "_"))
    if not (value := re.match(rf" ({_NUMBER}|{_NAMED_VALUES.get(option, _NUMBER)})\b", following)):
        return f"`{keyword}`", 0
    is_number = re.fullmatch(r"\d+(\.\d+)?", value[1])
    return f"{keyword}={value[1]}" if is_number else f'{keyword}="{value[1]}"', value.end()
