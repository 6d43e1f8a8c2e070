"""What a reader is given beside the text, and what it gives back."""

from __future__ import annotations

from typing import NamedTuple

from carev_sat.model.maps.base import Map
from carev_sat.notation.sizes import Size, parse_shape
from carev_sat.notation.text.digits import DEFAULT_STATES, DEFAULT_WIDTH
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import Text, option

_FLAGS = {"states": "--states", "width": "--width", "left": "--left", "n": "-n"}


class Given(NamedTuple):
    """What the caller says beside the text. `is_open` is whether the boundary is other than a ring."""

    states: int | None = None
    width: int | None = None
    left: int | None = None
    n: int | None = None
    is_open: bool = False
    shape: tuple[int, ...] = ()

    def sized(self, n: Size | None) -> Given:
        """A grid's shape gives no `n`, as no form needs it."""
        shape = () if n is None else parse_shape(n)
        return self._replace(n=shape[0] if len(shape) == 1 else None, shape=shape)

    @property
    def dimensions(self) -> int:
        return len(self.shape) or 1

    @property
    def usual_states(self) -> int:
        return DEFAULT_STATES if self.states is None else self.states

    @property
    def usual_width(self) -> int:
        return DEFAULT_WIDTH if self.width is None else self.width

    def confirm(self, what: str, **stated: int) -> None:
        """Refuse an option that contradicts what the text itself says."""
        for name, value in stated.items():
            if (given := getattr(self, name)) not in (None, value):
                flag = option(_FLAGS[name])
                cause = f"{what} has {name} = {value}, but " + flag + f" is {quoted(given)}"
                raise InputError(cause, mend="leave " + flag + " out")


class Note(NamedTuple):
    """Another reading that is common, and how to ask for it. A rule, or a file of them, gets one note on a `topic`."""

    topic: str
    text: Text


class Parsed(NamedTuple):
    """A reader sets `form` only where the text proved to be in another form than its own."""

    map: Map
    notes: tuple[Note, ...] = ()
    form: str | None = None
