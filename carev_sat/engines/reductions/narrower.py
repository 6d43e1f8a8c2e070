"""A formula on a ring, as a narrower rule.

On a ring, offsets count mod n, and moving them all by one only turns the image. Offsets with a common factor g split
the ring into gcd(g, n) equal rings, whose cells lie g apart.
"""

from bisect import bisect_right
from itertools import accumulate, pairwise
from math import gcd, lcm
from typing import NamedTuple

from carev_sat.circuits.circuit import Circuit
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.local_formula import LocalFormulaMap
from carev_sat.model.rows.cells import Run, as_row
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of


class Shrunk(NamedTuple):
    """Cell j of `automaton` is cell j·`stride` of the ring of `n` cells."""

    automaton: Automaton
    stride: int
    n: int

    @property
    def title(self) -> str:
        return f"the equivalent ring rule of width {self.automaton.wiring.width}"

    def lifted(self, row: Configuration) -> Configuration:
        """The row on the whole ring, with zeros on the other rings. Rows with matching blocks keep them matched."""
        runs, size, stride = runs_of(row), row.size, self.stride
        rings = self.n // size
        starts = [0, *accumulate(len(block) * repeats for block, repeats in runs)]
        # Moving on by one cell of the whole ring is moving on by this many of the small one.
        inverse = pow(stride // rings, -1, size)

        def state(cell: int) -> int:
            if cell % rings:
                return 0
            small = cell // rings * inverse % size
            index = bisect_right(starts, small) - 1
            block, _ = runs[index]
            return block[(small - starts[index]) % len(block)]

        def spelled(first: int, stop: int, repeats: int = 1) -> Run:
            return as_row(map(state, range(first, stop)), self.automaton.states), repeats

        # A stride to the right is a step on the small ring, so the row repeats until a strand leaves its block.
        strides = self.n // stride
        cuts = {(start - strand * inverse) % size for start in starts for strand in range(stride // rings)}
        lap = lcm(*(len(block) for block, repeats in runs if repeats > 1))
        longest_plain = max((len(block) for block, repeats in runs if repeats == 1), default=0)
        pieces = []
        for first, stop in pairwise(sorted({0, strides, *(cut for cut in cuts if cut < strides)})):
            laps = 0
            if stop - first > longest_plain + 2 * lap:
                laps = (stop - first) // lap
                pieces.append(spelled(first * stride, (first + lap) * stride, laps))
            pieces.append(spelled((first + laps * lap) * stride, stop * stride))
        return from_runs([*pieces, spelled(strides * stride, self.n)])


def narrower(automaton: Automaton, circuit: Circuit) -> Shrunk | None:
    """For one rule on a ring, with this local circuit. None if it has no narrower equivalent."""
    n = automaton.n
    cells = sorted({offset % n for offset in circuit.places} or {0})
    # The narrowest window starts after the widest gap.
    _, first = max(((later - earlier) % n, later) for earlier, later in pairwise([cells[-1], *cells]))
    distances = [(cell - first) % n for cell in cells]
    stride = gcd(*distances) or 1
    width = max(max(distances) // stride + 1, 2)
    if width >= automaton.wiring.width:
        return None
    narrow = circuit.renumbered(lambda offset: (offset - first) % n // stride)
    found = LocalFormulaMap("", "", automaton.states, narrow, width, 0)
    return Shrunk(Automaton(found, automaton.lattice.resized(n // gcd(stride, n))), stride, n)
