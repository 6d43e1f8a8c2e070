"""The strongly connected components of a directed graph, with their periods.

The *period* of a component is the gcd of the lengths of its cycles. Give each vertex its depth in a depth-first
search, and each edge from u to v the *slip* depth[u] + 1 - depth[v]. The depths cancel around a cycle, so its length is
the sum of its slips. And each slip inside a component is the difference in length of two closed walks through its
root. So the period is the gcd of those slips, and the search that finds the components finds their periods too.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from math import gcd
from typing import NamedTuple

# Progress is reported at one vertex in 256: at those whose numbers have none of these bits.
_PROGRESS_MASK = 255


class StrongComponent(NamedTuple):
    # In the order in which the search met them. The first is the root.
    members: list[int]
    # It is 0 for a single vertex with no loop.
    period: int
    # The members whose distance from the root is a multiple of the period. Every cycle passes through one.
    in_phase: list[int]


def strong_components(
    successors: Sequence[Iterable[int]],
    *,
    offsets: Sequence[int] | None = None,
    roots: Iterable[int] | None = None,
    only_cyclic: bool = False,
    on_progress: Callable[[], None] = lambda: None,
) -> Iterator[StrongComponent]:
    """Yield each component after all those that it leads to, by Tarjan's algorithm without recursion.

    The vertices are 0, 1, 2 and so on, and the edges from v lead to `successors[v]`.

    Args:
        offsets: `offsets[v]` is added to each of `successors[v]`, so that many vertices can share one list.
        roots: Only what can be reached from these is searched. By default all is.
        only_cyclic: Leave out the components with no cycle, which saves time where they are most.
        on_progress: It is called now and then, and may raise to end the search.

    Examples:
        >>> [(each.members, each.period) for each in strong_components([[1], [2], [1]])]
        [([1, 2], 2), ([0], 0)]
    """
    count = len(successors)
    if offsets is None:
        offsets = [0] * count
    if roots is None:
        roots = range(count)
    # A vertex's place is 0 until it is met, then its place in `pending` counted from 1, and at last `finished`.
    finished = count + 1
    places = [0] * count
    depths = [0] * count
    for root in roots:
        if places[root]:
            continue
        # The vertices that have been met, and have no component yet.
        pending = [root]
        # For speed, the vertex in hand lives in local names, and `path` has those of the vertices above it.
        # `low` is the lowest place that it is known to reach, and `period` the gcd of the slips found from it.
        path: list[tuple[int, Iterator[int], int, int]] = []
        vertex = root
        offset = offsets[root]
        unread = iter(successors[root])
        places[root] = low = 1
        depth = period = 0
        while True:
            for target in unread:
                target += offset
                place = places[target]
                if not place:
                    path.append((vertex, unread, low, period))
                    pending.append(target)
                    places[target] = low = len(pending)
                    depths[target] = depth = depth + 1
                    vertex = target
                    offset = offsets[target]
                    unread = iter(successors[target])
                    period = 0
                    if not (target & _PROGRESS_MASK):
                        on_progress()
                    break
                if place != finished:
                    if place < low:
                        low = place
                    if period != 1:
                        period = gcd(period, depth + 1 - depths[target])
            else:
                # Every edge is read. If none leads above this vertex, it is the root of a component.
                if low == places[vertex]:
                    members = pending[low - 1 :]
                    del pending[low - 1 :]
                    for member in members:
                        places[member] = finished
                    if period or not only_cyclic:
                        yield StrongComponent(members, period, _in_phase(members, depths, period))
                    period = 0
                if not path:
                    break
                # Go back to the parent, which takes over what was found below it.
                vertex, unread, parent_low, parent_period = path.pop()
                offset = offsets[vertex]
                depth -= 1
                if parent_low < low:
                    low = parent_low
                if parent_period and parent_period != period:
                    period = gcd(period, parent_period)


def _in_phase(members: list[int], depths: list[int], period: int) -> list[int]:
    if period <= 1:
        return members
    root_depth = depths[members[0]]
    return [member for member in members if (depths[member] - root_depth) % period == 0]
