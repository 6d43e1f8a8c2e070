"""The graph of rows as DOT: cycles with their trees, and each shape once."""

from carev_sat.engines.arrays import all_images
from carev_sat.methods.draw.basins import Point, placed
from carev_sat.methods.draw.dot import digraph, dot_text
from carev_sat.methods.draw.shapes import Shape, shapes_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import row_of, spell
from carev_sat.results.palette import BLUE, SKY
from carev_sat.results.report import counted
from carev_sat.rules.base import describe
from carev_sat.rules.reading import held
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError

MAX_ROWS = 2**18
# The most rows that are drawn unasked, that are drawn when levels are asked for, and that get labels.
_READABLE_NODES = 600
_MOST_NODES = 3000
_LABELLED_NODES = 80
_LONGEST_CYCLE_DRAWN = 150
_MOST_SHAPES = 60
# In points: the width of one digit of a label, the room round a label, and the room for a row that is a mere dot.
_POINTS_A_CELL = 5.5
_POINTS_ROUND_A_LABEL = 22
_POINTS_A_DOT = 12

# Every place is pinned, so Graphviz only routes the edges, and no label can land on a tree.
_PINNED_LAYOUT = "layout=neato; inputscale=72; size=20;"
_STYLE_WITH_LABELS = (
    "node [shape=box, style=rounded, fontsize=9, height=0.2, width=0.2, margin=0.04];",
    "edge [arrowsize=0.7];",
)
_STYLE_WITH_DOTS = ("node [shape=point, width=0.07];", "edge [arrowsize=0.3];")
_ON_A_CYCLE = f'color="{BLUE}", fillcolor="{SKY}", style="filled,rounded"'


def graph_of_rows(automaton: Automaton, levels: int | None, deadline: Deadline) -> tuple[str, str | None]:
    """Returns the DOT text, and a note if it is cut. Level k has the rows that are k steps from their cycle."""
    n, states = automaton.n, automaton.states
    if n > MAX_ROWS.bit_length() or states**n > MAX_ROWS:
        raise InputError(
            f"the graph of rows has a limit of {MAX_ROWS:,} rows", mend="`measure` counts the cycles of more"
        )
    following = all_images(automaton, deadline).tolist()
    shapes, parents = shapes_of(following)
    cycles = [shape.cycle[:_LONGEST_CYCLE_DRAWN] for shape in shapes[:_MOST_SHAPES]]
    cycle_rows = [row for cycle in cycles for row in cycle]
    rows, depth, trees_are_cut = _with_their_trees(cycle_rows, parents, levels)
    on_cycles = set(cycle_rows)
    shown = set(rows)

    if len(rows) <= _LABELLED_NODES:
        body = [_PINNED_LAYOUT, *_STYLE_WITH_LABELS]
        spacing = _POINTS_A_CELL * n + _POINTS_ROUND_A_LABEL
    else:
        body = [_PINNED_LAYOUT, *_STYLE_WITH_DOTS]
        spacing = _POINTS_A_DOT
    points = placed(cycles, parents, shown, spacing)
    for row in rows:
        attributes = f"label={dot_text(spell(row_of(row, states, n)))}, {_pinned(points.rows[row])}"
        if row in on_cycles:
            attributes += f", {_ON_A_CYCLE}"
        body.append(f"r{row} [{attributes}];")
        if following[row] in shown:
            body.append(f"r{row} -> r{following[row]};")
    for index, point in enumerate(points.labels):
        body.append(f"shape{index} [shape=plain, fontsize=12, label={_label(shapes[index])}, {_pinned(point)}];")

    note = None
    if trees_are_cut or len(on_cycles) < sum(len(shape.cycle) for shape in shapes):
        note = f"cut at level {depth}: {len(cycles)} of {counted(len(shapes), 'shape')} shown, with {len(rows):,} rows"
    caption = [f"the rows of {describe(held(automaton.map))}", f"{automaton.place}, each shape once", note]
    return digraph(caption, body), note


def _with_their_trees(roots: list[int], parents: list[list[int]], levels: int | None) -> tuple[list[int], int, bool]:
    """Returns the roots and as many whole levels above them as fit, how many those are, and whether more exist."""
    most_rows = _READABLE_NODES if levels is None else _MOST_NODES
    rows = list(roots)
    level = roots
    depth = 0
    while True:
        level = [parent for row in level for parent in parents[row]]
        if not level:
            return rows, depth, False
        if depth == levels or len(rows) + len(level) > most_rows:
            return rows, depth, True
        rows += level
        depth += 1


def _label(shape: Shape) -> str:
    text = f"{shape.occurrences:,} × cycle of {len(shape.cycle):,}"
    if len(shape.cycle) > _LONGEST_CYCLE_DRAWN:
        text += " (cut)"
    return dot_text(text)


def _pinned(point: Point) -> str:
    x, y = point
    return f'pos="{x:.1f},{y:.1f}!"'
