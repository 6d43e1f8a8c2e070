"""The plain values that a rule's text stands for, and what the caller says beside the text."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from carev_sat.circuits.tables import Table
from carev_sat.notation.sizes import Size, parse_shape
from carev_sat.notation.text.digits import DEFAULT_STATES, DEFAULT_WIDTH
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.messages import Text, option

if TYPE_CHECKING:
    from carev_sat.circuits.stencil import Stencil
    from carev_sat.notation.code.form import Unsized
    from carev_sat.notation.code.state import Code
    from carev_sat.notation.expressions import Expression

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


class Block(NamedTuple):
    """`entries[b]` is the image of the block of `cells` states whose number is b."""

    entries: tuple[int, ...]
    states: int
    cells: int


# The text of each cell's rule.
CellRules = list[str]


class Note(NamedTuple):
    """Another reading that is common, and how to ask for it. A rule, or a file of them, gets one note on a `topic`."""

    topic: str
    text: Text


class Parsed(NamedTuple):
    """`form` is set where the text proved to be in another form than that of its reader."""

    value: Table | Expression | CellRules | Block | Code | Unsized | Stencil
    notes: tuple[Note, ...] = ()
    form: str | None = None
