"""The de Bruijn graph and the reachability tree as DOT."""

from collections import defaultdict
from typing import NamedTuple

from carev_sat.mathematics.digits import word_of
from carev_sat.methods.draw.dot import digraph, dot_text
from carev_sat.model.rows.cells import DIGITS, spell
from carev_sat.results.palette import INK, OKABE_ITO, VERMILION, YELLOW
from carev_sat.results.tree import RmtSets, Tree, rmt_text
from carev_sat.rules.base import describe
from carev_sat.rules.rule import Rule
from carev_sat.runtime.display import size_text
from carev_sat.runtime.limits import vertex_count

_READABLE_EDGES = 81
# Unasked, a tree is drawn up to so many sets, and with levels asked for, up to so many nodes.
_READABLE_SETS = 400
_MOST_NODES = 2000
_SETS_OF_A_NARROW_NODE = 4
_LONGEST_WORD_SHOWN = 60
_EDGE_COLOURS = (*(colour for colour in OKABE_ITO if colour not in (YELLOW, VERMILION)), INK)
_FAILING = f'style="filled,rounded,bold", fillcolor="#FBE3D4", color="{VERMILION}", penwidth=2.5'


class _Level(NamedTuple):
    """A level of the tree, with the indices of the nodes that are first met there."""

    number: int
    nodes: range


def de_bruijn(rule: Rule, levels: int | None) -> tuple[str, str | None]:
    """Returns the DOT text, and a note if it is cut. Level k has the vertices within k edges of the all-zero one."""
    states = rule.states
    length = rule.width - 1
    vertices = vertex_count(states, rule.width)
    if levels is None:
        levels = max(level for level in range(1, rule.width + 1) if states**level <= _READABLE_EDGES)
    entries = range(states ** min(levels, rule.width))
    note = None
    if len(entries) < len(rule.table):
        note = f"cut at level {levels} from vertex {'0' * length}: {len(entries)} of {len(rule.table)} edges shown"
    body = ["node [shape=circle, margin=0.03];"]
    for vertex in range(min(vertices, len(entries))):
        body.append(f"v{vertex} [label={dot_text(spell(word_of(vertex, states, length)))}];")
    for entry in entries:
        output = rule.table[entry]
        label = f" {spell(word_of(entry, states, rule.width))}/{DIGITS[output]} "
        body.append(f"v{entry // states} -> v{entry % vertices} [label={dot_text(label)}, {_coloured([output])}];")
    return digraph([f"de Bruijn graph of {describe(rule)}", "edges: neighbourhood/output", note], body), note


def reachability_tree(tree: Tree, title: list[str], levels: int | None, whole: bool) -> tuple[str, str | None]:
    """Returns the DOT text, and a note if it is cut. `whole` says whether the tree itself was grown to its end.

    Each unique node is drawn once, at its first level. A dashed edge leads to a node met before.
    """
    drawn = _levels_drawn(tree, levels)
    shown = drawn[-1].nodes.stop
    note = None
    if shown < tree.nodes or not whole:
        total = f"{tree.nodes:,}" if whole else f"over {tree.nodes:,}"
        note = f"cut at level {size_text(drawn[-1].number)}: {shown} of {total} nodes shown"
    failure = tree.failure
    failing = None
    if failure:
        failing = next((index for index in range(shown) if tree.node(index) == failure.node), None)

    body = ["node [shape=box, style=rounded, fontsize=10, margin=0.08];"]
    if len(tree.node(0)) > _SETS_OF_A_NARROW_NODE:
        # These nodes are wide, so a level fits a page better as a column.
        body.append("rankdir=LR; nodesep=0.1;")
    for level in drawn:
        body += _nodes_of_a_level(tree, level, failing)
    body += _tree_edges(tree, drawn)
    if failure:
        title = [*title, f"failing node, shaded, at level {size_text(failure.level)}: {failure.reason}"]
    if failure and failing is None:
        # It lies below the cut, so it hangs from the root, by the word that leads to it.
        label = _node_label(f"level {size_text(failure.level)}", failure.node)
        word = dot_text(" " + str(failure.word)[:_LONGEST_WORD_SHOWN])
        body.append(f"failing [label={label}, {_FAILING}];")
        body.append(f"n0 -> failing [style=dotted, minlen={len(drawn)}, label={word}];")
    return digraph([*title, note], body), note


def _levels_drawn(tree: Tree, last_level: int | None) -> list[_Level]:
    """Returns the root's level, the next, and as many more as fit."""
    most_nodes = _MOST_NODES
    if last_level is None:
        most_nodes = _READABLE_SETS // max(len(tree.node(0)), _SETS_OF_A_NARROW_NODE)
    drawn = []
    total = 0
    for number, count in tree.new_nodes:
        total += count
        is_wanted = last_level is None or number <= last_level
        if number <= 1 or (is_wanted and total <= most_nodes):
            drawn.append(_Level(number, range(total - count, total)))
    return drawn


def _nodes_of_a_level(tree: Tree, level: _Level, failing: int | None) -> list[str]:
    statements = []
    for index in level.nodes:
        attributes = "label=" + _node_label(f"N{index}, level {size_text(level.number)}", tree.node(index))
        if index == failing:
            attributes += f", {_FAILING}"
        statements.append(f"n{index} [{attributes}];")
    names = "; ".join(f"n{index}" for index in level.nodes)
    return [*statements, f"{{rank=same; {names}}}"]


def _tree_edges(tree: Tree, levels: list[_Level]) -> list[str]:
    """Returns one edge from a node to each child that is drawn, labelled with all the outputs that lead there."""
    ranks = {index: rank for rank, level in enumerate(levels) for index in level.nodes}
    edges = []
    met = {0}
    for parent in ranks:
        outputs_to = defaultdict(list)
        for output, child in tree.edges(parent):
            if child in ranks:
                outputs_to[child].append(output)
        for child, outputs in outputs_to.items():
            if child in met:
                style = "style=dashed, constraint=false"
            else:
                style = f"weight=10, penwidth=1.4, minlen={ranks[child] - ranks[parent]}"
            label = " " + ",".join(DIGITS[output] for output in outputs) + " "
            edges.append(f"n{parent} -> n{child} [label={dot_text(label)}, {_coloured(outputs)}, {style}];")
            met.add(child)
    return edges


def _node_label(name: str, sets: RmtSets) -> str:
    """Returns the name above the sets, which are laid out about as a square."""
    across = max(2, round(len(sets) ** 0.5))
    lines = [rmt_text(sets[first : first + across]) for first in range(0, len(sets), across)]
    return dot_text("\n".join([name, *lines]))


def _coloured(outputs: list[int]) -> str:
    """An edge of one output has that output's colour."""
    colour = INK
    if len(outputs) == 1:
        colour = _EDGE_COLOURS[outputs[0] % len(_EDGE_COLOURS)]
    return f'color="{colour}"'
