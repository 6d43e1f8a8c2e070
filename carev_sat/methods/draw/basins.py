"""Where to draw each row: a cycle on a circle, its trees pointing outwards, and the shapes side by side on shelves."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from math import cos, pi, sin, sqrt
from typing import NamedTuple

Point = tuple[float, float]
# In points: the room under a shape for its label, the least width of a label, and the gap between two shapes.
_LABEL_HEIGHT = 24
_LABEL_WIDTH = 120
_GAP = 24
# A shelf is so much wider than a square that has the area of all the shapes.
_WIDENING = 1.3
# The least distance between the circles of two levels, as a multiple of that between two rows.
_LEVEL_SPACING = 1.5


class Placed(NamedTuple):
    """The point of each row, and that of each shape's label."""

    rows: dict[int, Point]
    labels: list[Point]


class _Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float


def placed(cycles: list[list[int]], parents: list[list[int]], shown: set[int], spacing: float) -> Placed:
    """Fills shelves from left to right, and downwards. `spacing` is the least distance between two rows, in points."""
    shapes = [_around_the_origin(cycle, parents, shown, spacing) for cycle in cycles]
    boxes = [_box(shape, spacing) for shape in shapes]
    area = sum((box.right - box.left + _GAP) * (box.top - box.bottom + _GAP) for box in boxes)
    widest = max(box.right - box.left for box in boxes)
    shelf_width = max(_WIDENING * sqrt(area), widest)
    found = Placed({}, [])
    # The next box has its top left corner at (x, y).
    x = y = shelf_height = 0.0
    for shape, (left, bottom, right, top) in zip(shapes, boxes, strict=True):
        if x > 0 and x + right - left > shelf_width:
            y = y - shelf_height - _GAP
            x = shelf_height = 0.0
        for row, (across, up) in shape.items():
            found.rows[row] = x + across - left, y + up - top
        found.labels.append((x + (right - left) / 2, y + bottom - top + _LABEL_HEIGHT / 2))
        x = x + right - left + _GAP
        shelf_height = max(shelf_height, top - bottom)
    return found


def _box(shape: dict[int, Point], spacing: float) -> _Box:
    """Returns the room that a shape takes, with its label."""
    across, up = zip(*shape.values(), strict=True)
    margin = max(spacing, _LABEL_WIDTH - (max(across) - min(across))) / 2
    return _Box(
        left=min(across) - margin,
        bottom=min(up) - spacing / 2 - _LABEL_HEIGHT,
        right=max(across) + margin,
        top=max(up) + spacing / 2,
    )


def _around_the_origin(cycle: list[int], parents: list[list[int]], shown: set[int], spacing: float) -> dict[int, Point]:
    """Returns the points of one shape, with each level on a circle of its own."""
    levels = [cycle]
    while further := [parent for row in levels[-1] for parent in parents[row] if parent in shown]:
        levels.append(further)
    angle_of = _angles(levels, parents, shown)
    points = {}
    least_radius = 0.0
    for level in levels:
        angles = [angle_of[row] for row in level]
        radius = max(least_radius, _radius_that_parts(angles, spacing))
        for row, angle in zip(level, angles, strict=True):
            points[row] = radius * cos(angle), radius * sin(angle)
        least_radius = radius + _LEVEL_SPACING * spacing
    return points


def _angles(levels: list[list[int]], parents: list[list[int]], shown: set[int]) -> dict[int, float]:
    """Each row gets a sector in proportion to the leaves of its tree, and shares it among its predecessors."""
    leaves: dict[int, int] = {}
    for level in reversed(levels):
        for row in level:
            leaves[row] = max(1, sum(leaves.get(parent, 0) for parent in parents[row]))
    first_leaf: dict[int, int] = {}

    def share_out(rows: Iterable[int], start: int) -> None:
        for row in rows:
            first_leaf[row] = start
            start += leaves[row]

    cycle = levels[0]
    share_out(cycle, 0)
    for level in levels:
        for row in level:
            share_out((parent for parent in parents[row] if parent in shown), first_leaf[row])
    angle_a_leaf = 2 * pi / sum(leaves[row] for row in cycle)
    return {row: (first + leaves[row] / 2) * angle_a_leaf for row, first in first_leaf.items()}


def _radius_that_parts(angles: list[float], spacing: float) -> float:
    """Returns the radius at which the closest two of these angles, which go round in order, are `spacing` apart."""
    if len(angles) == 1:
        return 0.0
    least_gap = min((later - earlier) % (2 * pi) for earlier, later in pairwise([*angles, angles[0]]))
    return spacing / (2 * sin(least_gap / 2))
