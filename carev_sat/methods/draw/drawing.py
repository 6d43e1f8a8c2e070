"""A figure that is ready to render or save."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field

from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import one_of
from carev_sat.runtime.output import FilePath, is_stream, writing


@dataclass(frozen=True)
class Drawing:
    """A figure, to `save` or `render`. It displays in a notebook.

    Attributes:
        kind: What it shows.
        formats: The formats that it can take.
        note: Where a graph too large to read was cut.

    Examples:
        >>> from carev_sat import draw
        >>> "dot" in draw("debruijn", 30).formats
        True
    """

    kind: str
    formats: tuple[str, ...]
    note: str | None
    _render: Callable[[str], bytes] = field(repr=False, compare=False)

    def render(self, format: str) -> bytes:
        return self._render(one_of(format, f"format for a {self.kind} figure", self.formats))

    def save(self, path: FilePath) -> None:
        """Write the figure in the format that the file's ending names, or to a stream in the first format."""
        _, ending = os.path.splitext(path)
        format = ending.removeprefix(".").lower()
        if format == "gv":
            format = "dot"
        elif not format and is_stream(path):
            format = self.formats[0]
        with writing(path) as write:
            write(self.render(format))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        try:
            return {"image/svg+xml": self.render("svg").decode()}
        except InputError as missing:
            # Without Graphviz, a notebook shows the DOT text and says why.
            return {"text/plain": f"// {missing}\n{self.render('dot').decode()}"}
