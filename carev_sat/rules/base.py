"""The base of every map that users hold."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from carev_sat.model.maps.base import Map
from carev_sat.notation.writers.registry import writer_for


@dataclass(frozen=True, init=False, repr=False, eq=False)
class AnyRule:
    """A map of any kind, as every function takes it and every result gives it back.

    `Rule`, `Cells`, `Formula` and `Steps` are its subclasses, and are the way to make one. A block, a register, a
    program and a rule on a grid have no class of their own: a function reads their text, and its result has them.
    Each has `states`, `to_json()`, and its text as `str()`.

    Examples:
        >>> from carev_sat import AnyRule, verify
        >>> rule = verify("block: 0231", 4).rule
        >>> isinstance(rule, AnyRule), rule.states, str(rule)
        (True, 2, 'block: 0231')
    """

    __slots__ = ()

    if TYPE_CHECKING:
        # A `Rule` has this as a field, which a property here would hide.
        @property
        def states(self) -> int: ...

    def to_json(self) -> dict[str, Any]:
        """The keys that describe the map in the JSON of a result."""
        return writer_for(self._as_map()).json()

    def _as_map(self) -> Map:
        raise TypeError("an AnyRule is made as a Rule, Cells, Formula or Steps")


@dataclass(frozen=True, init=False, repr=False, eq=False)
class HeldMap(AnyRule):
    """A map that is held as it is. Its text says all of it, and reads back."""

    _map: Map

    @classmethod
    def _holding(cls, found: Map) -> Self:
        held = object.__new__(cls)
        object.__setattr__(held, "_map", found)
        return held

    @property
    def states(self) -> int:
        return self._map.states

    def _as_map(self) -> Map:
        return self._map

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HeldMap) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return as_text(self)

    def __repr__(self) -> str:
        return f"<{describe(self)}>"


def map_of(rule: AnyRule) -> Map:
    return rule._as_map()


def describe(rule: AnyRule) -> str:
    return writer_for(map_of(rule)).description()


def as_text(rule: AnyRule) -> str:
    return writer_for(map_of(rule)).text()
