"""Tokens, and the cursor with which a parser walks along them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

from carev_sat.runtime.errors import InputError

CLOSERS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    """A piece of text. The `kind` of a sign is its usual spelling, so `≪` has the kind "<<".

    Other kinds are "number" and "end", "letter" and "newline" in a formula, and "name" in code.
    """

    kind: str
    text: str
    # Its offset in the text.
    start: int
    # Whether no space parts it from the token before.
    glued: bool
    # Only code keeps these two: its line, from 1, and its column if it is the first token of that line.
    line: int = 0
    indent: int | None = None


class Cursor(ABC):
    """A place in a list of tokens, the last of which has the kind "end". Each notation words its own errors."""

    def __init__(self, tokens: list[Token]) -> None:
        self._tokens = tokens
        self._last = len(tokens) - 1
        self.move_to(0)

    def move_to(self, index: int) -> None:
        """Go to a place that `at` gave earlier."""
        self.at = index
        self.token = self._tokens[index]
        self.kind = self.token.kind

    def peek(self, ahead: int) -> Token:
        """A later token, or the end."""
        index = self.at + ahead
        return self._tokens[index if index < self._last else self._last]

    @property
    def previous(self) -> Token:
        return self._tokens[self.at - 1]

    def pop(self) -> Token:
        """Take the token ahead. At the end, the cursor stays where it is."""
        token = self.token
        if token.kind != "end":
            # This is `move_to`, written out because every token passes here.
            self.at += 1
            self.token = self._tokens[self.at]
            self.kind = self.token.kind
        return token

    def accept(self, *kinds: str) -> Token | None:
        """Take the token ahead if it is of one of these kinds."""
        if self.kind in kinds:
            return self.pop()
        return None

    def expect(self, kind: str, wanted: str = "") -> Token:
        """Take the token ahead, which must be of this kind. An error asks for what is `wanted`, or for the kind."""
        if self.kind != kind:
            raise self.unexpected(wanted or kind)
        return self.pop()

    def is_glued(self, *kinds: str) -> bool:
        """Whether the token ahead is of one of these kinds, with no space before it."""
        return self.token.glued and self.kind in kinds

    @abstractmethod
    def unexpected(self, wanted: str) -> InputError:
        """The error for a token ahead that is not what is `wanted`."""

    @abstractmethod
    def too_deep(self) -> InputError:
        """The error for a token ahead that is nested too deeply."""


def change_of_depth(token: Token) -> int:
    """1 for an opening bracket, -1 for a closing one, and 0 for any other token."""
    if token.kind in CLOSERS:
        return 1
    if token.kind in (")", "]", "}"):
        return -1
    return 0
