"""Where to draw each row: a cycle on a circle, its trees pointing outwards, and the shapes side by side on shelves."""

from __future__ import annotations

from itertools import accumulate
from math import cos, pi, sin, sqrt
from typing import NamedTuple

Point = tuple[float, float]
# In points: the room under a shape for its label, the least width of a label, and the gap between two shapes.
_LABEL_HEIGHT, _LABEL_WIDTH, _GAP = 24, 120, 24


class Placed(NamedTuple):
    rows: dict[int, Point]
    labels: list[Point]


def placed(cycles: list[list[int]], parents: list[list[int]], shown: set[int], spacing: float) -> Placed:
    """`spacing` is the least distance between two rows, in points."""
    shapes = [_around_the_origin(cycle, parents, shown, spacing) for cycle in cycles]
    boxes = [_box(shape, spacing) for shape in shapes]
    area = sum((right - left + _GAP) * (top - bottom + _GAP) for left, bottom, right, top in boxes)
    shelf_width = max(1.3 * sqrt(area), *(right - left for left, _, right, _ in boxes))
    found, x, y, shelf_height = Placed({}, []), 0.0, 0.0, 0.0
    for shape, (left, bottom, right, top) in zip(shapes, boxes, strict=True):
        if x and x + right - left > shelf_width:
            x, y, shelf_height = 0.0, y - shelf_height - _GAP, 0.0
        found.rows.update({row: (x + across - left, y + up - top) for row, (across, up) in shape.items()})
        found.labels.append((x + (right - left) / 2, y + bottom - top + _LABEL_HEIGHT / 2))
        x, shelf_height = x + right - left + _GAP, max(shelf_height, top - bottom)
    return found


def _box(shape: dict[int, Point], spacing: float) -> tuple[float, float, float, float]:
    """Left, bottom, right and top, with the label."""
    across, up = zip(*shape.values(), strict=True)
    margin = max(spacing, _LABEL_WIDTH - (max(across) - min(across))) / 2
    return min(across) - margin, min(up) - spacing / 2 - _LABEL_HEIGHT, max(across) + margin, max(up) + spacing / 2


def _around_the_origin(cycle: list[int], parents: list[list[int]], shown: set[int], spacing: float) -> dict[int, Point]:
    """Each row gets a sector in proportion to the leaves of its tree, and shares it among its predecessors."""
    levels = [cycle]
    while further := [parent for row in levels[-1] for parent in parents[row] if parent in shown]:
        levels.append(further)
    leaves: dict[int, int] = {}
    for row in (row for level in reversed(levels) for row in level):
        leaves[row] = sum(leaves.get(parent, 0) for parent in parents[row]) or 1
    turn_a_leaf = 2 * pi / sum(leaves[row] for row in cycle)
    first_leaf = dict(zip(cycle, _running_totals([leaves[row] for row in cycle]), strict=True))
    points, radius = {}, -1.5 * spacing
    for level in levels:
        angles = [(first_leaf[row] + leaves[row] / 2) * turn_a_leaf for row in level]
        # The closest two rows of a level decide how large its circle must be.
        gaps = [(later - earlier) % (2 * pi) for earlier, later in zip(angles, angles[1:] + angles[:1], strict=True)]
        needed = spacing / (2 * sin(min(gaps) / 2)) if len(level) > 1 else 0
        radius = max(radius + 1.5 * spacing, needed)
        for row, angle in zip(level, angles, strict=True):
            points[row] = radius * cos(angle), radius * sin(angle)
            above = [parent for parent in parents[row] if parent in shown]
            starts = _running_totals([leaves[parent] for parent in above])
            first_leaf.update({parent: first_leaf[row] + start for parent, start in zip(above, starts, strict=True)})
    return points


def _running_totals(sizes: list[int]) -> list[int]:
    """The sum of the sizes before each."""
    return [0, *accumulate(sizes)][:-1]
