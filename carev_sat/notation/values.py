"""The plain values that a rule's text stands for, and what the caller says beside the text."""

from typing import NamedTuple

from carev_sat.circuits.nodes import Node
from carev_sat.notation.digits import DEFAULT_STATES, DEFAULT_WIDTH
from carev_sat.runtime.errors import InputError, quoted


class Given(NamedTuple):
    """What the caller says beside the text. `is_open` is whether the boundary is other than a ring."""

    states: int | None = None
    width: int | None = None
    left: int | None = None
    n: int | None = None
    is_open: bool = False

    @property
    def usual_states(self) -> int:
        return DEFAULT_STATES if self.states is None else self.states

    @property
    def usual_width(self) -> int:
        return DEFAULT_WIDTH if self.width is None else self.width

    def confirm(self, what: str, **stated: int) -> None:
        """Refuse an option that contradicts what the text itself says."""
        for name, value in stated.items():
            if (option := getattr(self, name)) not in (None, value):
                flag = "-n" if name == "n" else f"--{name}"
                raise InputError(f"{what} has {name} = {value}, but {flag} is {quoted(option)}; leave {flag} out")


class Table(NamedTuple):
    """`outputs[r]` is f[r]. `left` is None for the usual one."""

    outputs: bytes
    states: int
    width: int
    left: int | None

    @property
    def own_cell(self) -> int:
        return (self.width - 1) // 2 if self.left is None else self.left


class Expression(NamedTuple):
    """A formula, by `kind`:

    - "local": one node, whose cells are offsets from the cell, from -`left` to `width` - 1 - `left`.
    - "word": one node with shifts in it, whose only cell is the word.
    - "equations": a node for each cell, whose cells are counted from the left end.

    `text` is as its writer gave it, and `written` is written out from what was parsed, with the modulus.
    `rotation` is the function that a word formula turns by, which ties it to a ring.
    """

    text: str
    written: str
    kind: str
    nodes: tuple[Node, ...]
    states: int
    width: int
    left: int
    rotation: str | None = None


# The text of each cell's rule.
CellRules = list[str]


class Note(NamedTuple):
    """Another reading that is common, and how to ask for it. A rule, or a file of them, gets one note on a `topic`."""

    topic: str
    text: str


class Parsed(NamedTuple):
    value: Table | Expression | CellRules
    notes: tuple[Note, ...] = ()
