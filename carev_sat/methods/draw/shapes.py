"""Sorting the parts of the graph of rows by shape. Each part is a cycle, with a tree above each of its rows.

Equal trees get equal numbers, from the leaves down. A shape is then the numbers round a cycle, up to a turn.
"""

from collections import Counter
from typing import NamedTuple

_NOT_NUMBERED = -1


class Shape(NamedTuple):
    """The cycle of one part that has this shape, and how many parts have it."""

    cycle: list[int]
    occurrences: int


def shapes_of(following: list[int]) -> tuple[list[Shape], list[list[int]]]:
    """Returns the shapes, longest cycle first, and each row's predecessors that are on no cycle.

    `following[row]` is the row's image.
    """
    predecessor_count = Counter(following)
    parents: list[list[int]] = [[] for _ in following]
    numbers: dict[tuple[int, ...], int] = {}
    tree_of = [_NOT_NUMBERED] * len(following)

    def number_the_tree(row: int) -> None:
        branches = tuple(sorted(tree_of[parent] for parent in parents[row]))
        tree_of[row] = numbers.setdefault(branches, len(numbers))

    # A row joins this list once all its predecessors are numbered, which never happens on a cycle.
    ready = [row for row in range(len(following)) if row not in predecessor_count]
    for row in ready:
        number_the_tree(row)
        image = following[row]
        parents[image].append(row)
        if len(parents[image]) == predecessor_count[image]:
            ready.append(image)

    examples: dict[tuple[int, ...], list[int]] = {}
    counts: Counter[tuple[int, ...]] = Counter()
    for start in range(len(following)):
        cycle = []
        row = start
        while tree_of[row] == _NOT_NUMBERED:
            number_the_tree(row)
            row = following[row]
            cycle.append(row)
        if cycle:
            trees = _least_turn([tree_of[member] for member in cycle])
            examples.setdefault(trees, cycle)
            counts[trees] += 1
    shapes = [Shape(examples[trees], count) for trees, count in counts.items()]
    return sorted(shapes, key=lambda shape: -len(shape.cycle)), parents


def _least_turn(items: list[int]) -> tuple[int, ...]:
    """Returns the rotation that sorts first.

    Two starts are compared item by item. One that loses after k equal items takes the next k starts with it, so the
    time is linear.
    """
    doubled = items * 2
    best = 0
    rival = 1
    equal = 0
    while rival < len(items) and equal < len(items):
        if doubled[best + equal] == doubled[rival + equal]:
            equal += 1
        elif doubled[best + equal] < doubled[rival + equal]:
            rival += equal + 1
            equal = 0
        else:
            best = max(best + equal + 1, rival)
            rival = best + 1
            equal = 0
    return tuple(doubled[best : best + len(items)])
