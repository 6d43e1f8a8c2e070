"""A figure that is ready to render or save."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field

from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import one_of
from carev_sat.runtime.output import FilePath, is_stream, writing


@dataclass(frozen=True)
class Drawing:
    """A figure. `note` says where a graph too large to read was cut."""

    kind: str
    formats: tuple[str, ...]
    note: str | None
    _render: Callable[[str], bytes] = field(repr=False, compare=False)

    def render(self, format: str) -> bytes:
        return self._render(one_of(format, f"format for a {self.kind} figure", self.formats))

    def save(self, path: FilePath) -> None:
        """Write the figure in the format that the file's ending names, or to a stream in the first format."""
        ending = os.path.splitext(path)[1][1:].lower()
        if not ending and is_stream(path):
            ending = self.formats[0]
        with writing(path) as write:
            write(self.render("dot" if ending == "gv" else ending))

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        try:
            return {"image/svg+xml": self.render("svg").decode()}
        except InputError as missing:
            return {"text/plain": f"// {missing}\n{self.render('dot').decode()}"}
