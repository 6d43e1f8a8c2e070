"""Solving the cells' affine equations mod d, for lists of rules, shifts and short lattices.

The cells are put in an order that keeps the equations in a narrow band. `mathematics/elimination.py` does the rest.
"""

import random
from collections.abc import Iterator, Sequence
from math import ceil, prod

from carev_sat.engines.algebra.sizing import MAX_ELIMINATED_CELLS, has_a_band_across_the_lattice
from carev_sat.mathematics.elimination import Echelon, echelon_for
from carev_sat.mathematics.primes import is_small_prime, small_prime_factors
from carev_sat.model.automaton import Automaton
from carev_sat.model.lattice import Lattice
from carev_sat.model.rows.cells import Row, as_row
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError

# In machine words.
_MAX_STORED = 4 * 10**7
_CHECKED_BITS = 20
# A larger prime is counted as this one, so that a few rows are always tried.
_LARGEST_COUNTED_PRIME = 101
_STEPS_WORTH_COMPILING = 2 * 10**6


class System:
    """The rows that map to each of `images`. `count` is how many each has, or 0 if one has none."""

    def __init__(
        self, automaton: Automaton, images: Sequence[Row], deadline: Deadline, less_identity: bool = False
    ) -> None:
        """With `less_identity`, the map is x ↦ F(x) - x."""
        n, states = automaton.n, automaton.states
        if n > MAX_ELIMINATED_CELLS and has_a_band_across_the_lattice(automaton):
            raise UndecidedError(f"the equations are solved for up to {MAX_ELIMINATED_CELLS:,} cells")
        self._states = states
        self._deadline = deadline
        cells = _in_a_band(automaton.lattice)
        # The place of each cell among the unknowns.
        self._places = sorted(range(n), key=cells.__getitem__)
        self._echelon = _empty_echelon(automaton, deadline)
        for cell in cells:
            deadline.check()
            constant, weights = automaton.affine_at(cell)
            if less_identity:
                weights = weights | {cell: (weights.get(cell, 0) - 1) % states}
            sides = [(image[cell] - constant) % states for image in images]
            self._echelon.add({self._places[source]: weight for source, weight in weights.items() if weight}, sides)
            if self._echelon.stored > _MAX_STORED:
                raise UndecidedError("the equations did not fit the memory allowed")
        self._choices = [self._echelon.choices(place) for place in range(n)]
        # A few powers are far quicker than a product of n factors.
        self.kernel_size = prod(size ** self._choices.count(size) for size in set(self._choices))
        self.count = self.kernel_size if self._echelon.consistent else 0

    def solutions(self, which: int = 0) -> Iterator[Row]:
        """The predecessors of `images[which]`."""
        for number in range(self.count):
            self._deadline.check()
            # The picks are the digits of the solution's number, in mixed bases.
            picks = []
            for size in self._choices:
                number, pick = divmod(number, size)
                picks.append(pick)
            values = self._echelon.solution(which, picks)
            yield as_row(map(values.__getitem__, self._places), self._states)


def _in_a_band(lattice: Lattice) -> Sequence[int]:
    """The cells in an order that keeps neighbours close: along the longest axis, and a cross-section at a time."""
    shape = lattice.shape
    length = max(shape)
    along: Sequence[int] = range(length)
    if lattice.boundary.is_ring:
        along = _from_both_ends(length)
    if lattice.n == length:
        return along
    stride = prod(shape[shape.index(length) + 1 :])
    cross_section = [start + rest for start in range(0, lattice.n, length * stride) for rest in range(stride)]
    return [cell + position * stride for position in along for cell in cross_section]


def _from_both_ends(length: int) -> list[int]:
    """For 5 this is 0, 4, 1, 3, 2. Neighbours on a ring are then at most two places apart."""
    positions = [0] * length
    half = (length + 1) // 2
    positions[::2] = range(half)
    positions[1::2] = reversed(range(half, length))
    return positions


def _empty_echelon(automaton: Automaton, deadline: Deadline) -> Echelon:
    n, states = automaton.n, automaton.states
    cross_section = n // max(automaton.lattice.shape)
    is_a_small_odd_prime = states > 2 and is_small_prime(states)
    if is_a_small_odd_prime and n * cross_section**2 > _STEPS_WORTH_COMPILING:
        from carev_sat.engines.algebra.compiled import CompiledEchelon

        return CompiledEchelon(states, n, deadline)
    return echelon_for(states, n)


def kernel_vector(automaton: Automaton, deadline: Deadline) -> Configuration | Argument:
    """A row in the kernel. If there is none, that is checked: random rows must all have predecessors that replay."""
    n, states = automaton.n, automaton.states
    rng = random.Random(0)
    trials = deadline.watched(range(_trials_needed(states)))
    images = [as_row((rng.randrange(states) for _ in range(n)), states) for _ in trials]
    system = System(automaton, images, deadline)
    if system.kernel_size > 1:
        image_of_zeros = automaton.step(as_row([0] * n, states))
        kernel = System(automaton, [image_of_zeros], deadline).solutions()
        return from_cells(next(row for row in kernel if any(row)))
    replayed = (automaton.step(next(system.solutions(which))) == image for which, image in enumerate(images))
    if system.count == 0 or not all(replayed):
        raise FaultError("a row that elimination found does not replay")
    return Argument.RANDOM_ROWS


def _trials_needed(states: int) -> int:
    """So many random rows all have predecessors under a singular map only once in 2^20 times.

    A singular map reaches at most 1/p of all rows, for a prime p of d.
    """
    least_prime = min([*small_prime_factors(states), _LARGEST_COUNTED_PRIME])
    bits_a_trial = least_prime.bit_length() - 1
    return ceil(_CHECKED_BITS / bits_a_trial)
