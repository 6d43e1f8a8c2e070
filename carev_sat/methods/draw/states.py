"""The graph of rows as DOT: cycles with their trees, and each shape once."""

from collections import Counter

from carev_sat.engines.arrays import all_images
from carev_sat.methods.draw.basins import Point, placed
from carev_sat.methods.draw.graphs import digraph, dot_text
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import row_of, spell
from carev_sat.results.palette import BLUE, SKY
from carev_sat.results.report import counted
from carev_sat.rules.base import describe
from carev_sat.rules.reading import held
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError

MAX_ROWS = 2**18
_READABLE_NODES, _MOST_NODES, _LABELLED_NODES = 600, 3000, 80
_LONGEST_CYCLE_DRAWN, _MOST_SHAPES = 150, 60
# The width of one digit of a row's label.
_POINTS_A_CELL = 5.5


def graph_of_rows(automaton: Automaton, levels: int | None, deadline: Deadline) -> tuple[str, str | None]:
    """The DOT text, and a note if it is cut. Level k has the rows that are k steps from their cycle."""
    n, states = automaton.n, automaton.states
    if n > MAX_ROWS.bit_length() or states**n > MAX_ROWS:
        raise InputError(f"the graph of rows has a limit of {MAX_ROWS:,} rows; `measure` counts the cycles of more")
    following = all_images(automaton, deadline).tolist()
    shapes, parents = shapes_of(following)
    drawn = [cycle[:_LONGEST_CYCLE_DRAWN] for cycle, _ in shapes[:_MOST_SHAPES]]
    rows = [row for cycle in drawn for row in cycle]
    on_cycles, level, depth = set(rows), list(rows), 0
    most = _READABLE_NODES if levels is None else _MOST_NODES
    while (
        (level := [each for row in level for each in parents[row]])
        and depth != levels
        and len(rows) + len(level) <= most
    ):
        rows, depth = rows + level, depth + 1
    labelled, shown = len(rows) <= _LABELLED_NODES, set(rows)
    style = (
        "shape=box, style=rounded, fontsize=9, height=0.2, width=0.2, margin=0.04"
        if labelled
        else "shape=point, width=0.07"
    )
    points = placed(drawn, parents, shown, spacing=_POINTS_A_CELL * n + 22 if labelled else 12)
    # Every place is pinned, so Graphviz only routes the edges, and no label can land on a tree.
    body = [
        "layout=neato; inputscale=72; size=20;",
        f"node [{style}];",
        f"edge [arrowsize={0.7 if labelled else 0.3}];",
    ]
    for row in rows:
        colour = f', color="{BLUE}", fillcolor="{SKY}", style="filled,rounded"' if row in on_cycles else ""
        body.append(f"r{row} [label={dot_text(spell(row_of(row, states, n)))}, {_pinned(points.rows[row])}{colour}];")
        if following[row] in shown:
            body.append(f"r{row} -> r{following[row]};")
    for index, (cycle, count) in enumerate(shapes[:_MOST_SHAPES]):
        label = f"{count:,} × cycle of {len(cycle):,}" + " (cut)" * (len(cycle) > _LONGEST_CYCLE_DRAWN)
        body.append(
            f"shape{index} [shape=plain, fontsize=12, label={dot_text(label)}, {_pinned(points.labels[index])}];"
        )
    note = None
    if level or len(on_cycles) < sum(len(cycle) for cycle, _ in shapes):
        note = f"cut at level {depth}: {len(drawn)} of {counted(len(shapes), 'shape')} shown, with {len(rows):,} rows"
    where = automaton.place
    return digraph([f"the rows of {describe(held(automaton.map))}", f"{where}, each shape once", note], body), note


def _pinned(point: Point) -> str:
    return f'pos="{point[0]:.1f},{point[1]:.1f}!"'


def shapes_of(following: list[int]) -> tuple[list[tuple[list[int], int]], list[list[int]]]:
    """One cycle of each shape, longest first, with how often it occurs; and each row's predecessors off the cycles."""
    waiting, parents = Counter(following), [list[int]() for _ in following]
    tree_numbers: dict[tuple[int, ...], int] = {}
    trees = [-1] * len(following)

    def finish(row: int) -> int:
        trees[row] = tree_numbers.setdefault(tuple(sorted(trees[each] for each in parents[row])), len(tree_numbers))
        return trees[row]

    leaves = [row for row in range(len(following)) if row not in waiting]
    for row in leaves:
        finish(row)
        parents[following[row]].append(row)
        if len(parents[following[row]]) == waiting[following[row]]:
            leaves.append(following[row])
    examples, counts = dict[tuple[int, ...], list[int]](), Counter[tuple[int, ...]]()
    for row in range(len(following)):
        cycle = []
        while trees[row] < 0:
            finish(row)
            cycle.append(row := following[row])
        if cycle:
            examples.setdefault(shape := _least_turn([trees[each] for each in cycle]), cycle)
            counts[shape] += 1
    return sorted(
        ((examples[shape], count) for shape, count in counts.items()), key=lambda each: -len(each[0])
    ), parents


def _least_turn(items: list[int]) -> tuple[int, ...]:
    """In linear time: a start that loses after k equal items takes those k starts with it."""
    doubled, best, rival, equal = items * 2, 0, 1, 0
    while rival < len(items) and equal < len(items):
        if doubled[best + equal] == doubled[rival + equal]:
            equal += 1
        elif doubled[best + equal] < doubled[rival + equal]:
            rival, equal = rival + equal + 1, 0
        else:
            best = max(best + equal + 1, rival)
            rival, equal = best + 1, 0
    return tuple(doubled[best : best + len(items)])
