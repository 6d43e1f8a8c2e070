"""Writing DOT, the language of Graphviz."""

import re
import textwrap

_CAPTION_WIDTH = 90
# A word that is too long for a caption, such as a large table, with the start that is kept of it.
_LONG_WORD = re.compile(r"(\S{64})\S{4,}")


def digraph(caption: list[str | None], body: list[str]) -> str:
    """Returns a whole graph from its statements. Lines of the caption that are None are left out."""
    lines = [textwrap.fill(_LONG_WORD.sub(r"\1...", line), _CAPTION_WIDTH) for line in caption if line]
    # The empty first line sets the caption off from the graph.
    label = dot_text("\n".join(["", *lines]))
    head = [
        f"graph [fontname=Helvetica, fontsize=12, nodesep=0.25, ranksep=0.45, pad=0.2, label={label}];",
        "node [fontname=Helvetica];",
        "edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];",
    ]
    return "digraph {\n" + "".join(f"  {line}\n" for line in head + body) + "}\n"


def dot_text(text: str) -> str:
    """Returns the text as a quoted string."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
