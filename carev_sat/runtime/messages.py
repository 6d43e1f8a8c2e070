"""Text for people that names options. The command calls an option `--as code`, and Python calls it `form="code"`.

So an option in a message is a value, and each of the two renders it. Join it to other text with `+`:

    "for several words give " + option("--as", "code")
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

# The options that take no value, as Python writes them.
_SWITCHES = {
    "--no-witness": "witness=False",
    "--no-symmetry": "symmetry=False",
    "--all-sizes": "all_sizes=True",
    "--formula": 'form="formula"',
}
# The arguments whose names are not those of their options.
_KEYWORDS = {"--as": "form", "--from": "from_row", "-o": "output"}
_ONLY_OF_THE_COMMAND = ("--file", "--json")


class _Option(NamedTuple):
    flag: str
    value: str | float | None

    def for_the_command(self) -> str:
        if self.value is None:
            return self.flag
        return f"{self.flag} {self.value}"

    def for_python(self) -> str:
        if self.flag in _ONLY_OF_THE_COMMAND:
            return self.for_the_command()
        if self.flag in _SWITCHES:
            return _SWITCHES[self.flag]
        keyword = _KEYWORDS.get(self.flag, self.flag.lstrip("-").replace("-", "_"))
        if self.value is None:
            return f"`{keyword}`"
        if isinstance(self.value, str) and not self.value.isdecimal():
            return f'{keyword}="{self.value}"'
        return f"{keyword}={self.value}"


class Message:
    """Plain text and options in turn. `str()` gives Python's wording, so an f-string loses the command's."""

    __slots__ = ("_parts",)

    def __init__(self, *pieces: Text | _Option) -> None:
        parts: list[str | _Option] = []
        for piece in pieces:
            if isinstance(piece, Message):
                parts += piece._parts
            elif piece:
                parts.append(piece)
        self._parts: tuple[str | _Option, ...] = tuple(parts)

    def for_the_command(self) -> str:
        return "".join(part.for_the_command() if isinstance(part, _Option) else part for part in self._parts)

    def __str__(self) -> str:
        return "".join(part.for_python() if isinstance(part, _Option) else part for part in self._parts)

    def __repr__(self) -> str:
        return repr(str(self))

    def __add__(self, other: Text) -> Message:
        return Message(self, other)

    def __radd__(self, other: str) -> Message:
        return Message(other, self)

    def __bool__(self) -> bool:
        return bool(self._parts)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and self._parts == other._parts

    def __hash__(self) -> int:
        return hash(self._parts)


Text = str | Message


def option(flag: str, value: str | float | None = None) -> Message:
    """An option by its flag, such as `option("-n", 25)`. With no value, the message only names it."""
    return Message(_Option(flag, value))


def listed(texts: Iterable[Text], separator: str = ", ") -> Message:
    """As `separator.join(texts)` would be for strings."""
    pieces: list[Text] = []
    for text in texts:
        pieces += [separator, text]
    return Message(*pieces[1:])


def for_the_command(text: Text) -> str:
    return Message(text).for_the_command()
