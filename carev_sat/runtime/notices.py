"""Telling the user what a long wait is for. Only the command listens, so the functions never print."""

from collections.abc import Callable

listeners: list[Callable[[str], None]] = []


def tell(message: str) -> None:
    for listener in listeners:
        listener(message)
