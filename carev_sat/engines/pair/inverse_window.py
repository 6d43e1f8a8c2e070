"""The narrowest window of outputs that fixes a cell.

Theorem. A run of w outputs comes from w + width - 1 cells. It fixes the j-th of them iff no walk of w
edges in the pair graph has different states there.
"""

from collections.abc import Iterator
from itertools import count

from carev_sat.engines.pair.graph import PairGraph


def fixing_windows(graph: PairGraph) -> Iterator[tuple[int, int]]:
    """Each (w, j) such that w outputs fix the j-th cell under them, narrowest first. The rule must be injective."""
    q, states = graph.q, graph.states
    everything = frozenset(range(q * q))
    # The vertices at which a walk of k edges can end, and those at which one can start.
    ends, starts = [everything], [everything]
    for length in count(1):
        graph.deadline.check()
        ends.append(graph.after(ends[-1]))
        starts.append(frozenset(vertex for vertex in starts[-1] if not starts[-1].isdisjoint(graph[vertex])))
        for cell in range(length + graph.width - 1):
            # The cell is a digit of the vertex after so many edges: its first, unless that is the last vertex.
            before = min(cell, length)
            weight = states ** (graph.width - 2 - (cell - before))
            met = map(graph.pair, ends[before] & starts[length - before])
            if all((u // weight) % states == (v // weight) % states for u, v in met):
                yield length, cell
