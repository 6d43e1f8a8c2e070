"""The de Bruijn graph and the reachability tree as DOT."""

import re
import textwrap
from collections import defaultdict
from itertools import accumulate

from carev_sat.mathematics.digits import word_of
from carev_sat.model.rows.cells import DIGITS, spell
from carev_sat.results.palette import INK, OKABE_ITO, VERMILION, YELLOW
from carev_sat.results.tree import RmtSets, Tree, rmt_text
from carev_sat.rules.base import describe
from carev_sat.rules.rule import Rule
from carev_sat.runtime.display import size_text
from carev_sat.runtime.limits import vertex_count

_READABLE_EDGES = 81
_READABLE_SETS, _MOST_NODES = 400, 2000
_EDGE_COLOURS = (*(colour for colour in OKABE_ITO if colour not in (YELLOW, VERMILION)), INK)
_FAILING = f'style="filled,rounded,bold", fillcolor="#FBE3D4", color="{VERMILION}", penwidth=2.5'


def de_bruijn(rule: Rule, levels: int | None) -> tuple[str, str | None]:
    """The DOT text, and a note if it is cut. Level k has the vertices within k edges of the all-zero one."""
    states, length = rule.states, rule.width - 1
    q = vertex_count(states, rule.width)
    if levels is None:
        levels = max(level for level in range(1, rule.width + 1) if states**level <= _READABLE_EDGES)
    entries = range(states ** min(levels, rule.width))
    note = None
    if len(entries) < len(rule.table):
        note = f"cut at level {levels} from vertex {'0' * length}: {len(entries)} of {len(rule.table)} edges shown"
    body = ["node [shape=circle, margin=0.03];"]
    body += [f"v{u} [label={dot_text(spell(word_of(u, states, length)))}];" for u in range(min(q, len(entries)))]
    for entry in entries:
        output = rule.table[entry]
        label = f" {spell(word_of(entry, states, rule.width))}/{DIGITS[output]} "
        body.append(f"v{entry // states} -> v{entry % q} [label={dot_text(label)}, {_coloured([output])}];")
    return digraph([f"de Bruijn graph of {describe(rule)}", "edges: neighbourhood/output", note], body), note


def reachability_tree(tree: Tree, title: list[str], levels: int | None, whole: bool) -> tuple[str, str | None]:
    """Unique nodes in rows by level. A dashed edge leads to a node met before."""
    totals = list(accumulate(count for _, count in tree.new_nodes))
    readable = _READABLE_SETS // max(len(tree.node(0)), 4) if levels is None else _MOST_NODES
    rows = [
        (level, range(total - count, total))
        for (level, count), total in zip(tree.new_nodes, totals, strict=True)
        if level <= 1 or (total <= readable and (levels is None or level <= levels))
    ]
    shown = rows[-1][1].stop
    note = None
    if shown < tree.nodes or not whole:
        note = f"cut at level {size_text(rows[-1][0])}: {shown} of {'' if whole else 'over '}{tree.nodes:,} nodes shown"
    failure = tree.failure
    failing = next((index for index in range(shown) if failure and tree.node(index) == failure.node), None)
    body = ["node [shape=box, style=rounded, fontsize=10, margin=0.08];"]
    if len(tree.node(0)) > 4:
        # These nodes are wide, so a level fits a page better as a column.
        body.append("rankdir=LR; nodesep=0.1;")
    for level, row in rows:
        for index in row:
            label = _node_label(f"N{index}, level {size_text(level)}", tree.node(index))
            body.append(f"n{index} [label={label}{f', {_FAILING}' if index == failing else ''}];")
        body.append(f"{{rank=same; {'; '.join(f'n{index}' for index in row)}}}")
    body += _tree_edges(tree, {index: rank for rank, (_, row) in enumerate(rows) for index in row})
    if failure:
        title = [*title, f"failing node, shaded, at level {size_text(failure.level)}: {failure.reason}"]
    if failure and failing is None:
        body += [
            f"failing [label={_node_label(f'level {size_text(failure.level)}', failure.node)}, {_FAILING}];",
            f"n0 -> failing [style=dotted, minlen={len(rows)}, label={dot_text(f' {str(failure.word)[:60]}')}];",
        ]
    return digraph([*title, note], body), note


def _tree_edges(tree: Tree, ranks: dict[int, int]) -> list[str]:
    edges, met = [], {0}
    for parent in ranks:
        outputs = defaultdict(list)
        for output, child in tree.edges(parent):
            outputs[child].append(output)
        for child in (child for child in outputs if child in ranks):
            style = f", weight=10, penwidth=1.4, minlen={ranks[child] - ranks[parent]}"
            style = ", style=dashed, constraint=false" if child in met else style
            label = " " + ",".join(DIGITS[output] for output in outputs[child]) + " "
            edges.append(f"n{parent} -> n{child} [label={dot_text(label)}, {_coloured(outputs[child])}{style}];")
            met.add(child)
    return edges


def _node_label(name: str, sets: RmtSets) -> str:
    across = max(2, round(len(sets) ** 0.5))
    return dot_text(
        "\n".join([name, *(rmt_text(sets[first : first + across]) for first in range(0, len(sets), across))])
    )


def _coloured(outputs: list[int]) -> str:
    colour = _EDGE_COLOURS[outputs[0] % len(_EDGE_COLOURS)] if len(outputs) == 1 else INK
    return f'color="{colour}"'


def digraph(caption: list[str | None], body: list[str]) -> str:
    lines = [textwrap.fill(re.sub(r"(\S{64})\S{4,}", r"\1...", line), 90) for line in caption if line]
    head = [
        "graph [fontname=Helvetica, fontsize=12, nodesep=0.25, ranksep=0.45, pad=0.2, "
        f"label={dot_text(chr(10).join(['', *lines]))}];",
        "node [fontname=Helvetica];",
        "edge [fontname=Helvetica, fontsize=10, arrowsize=0.7];",
    ]
    return "digraph {\n" + "".join(f"  {line}\n" for line in head + body) + "}\n"


def dot_text(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'
