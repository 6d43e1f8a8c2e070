"""The local inverse of a linear rule on tracks, found as its inverse on one long ring."""

from carev_sat.circuits.stencil import Stencil
from carev_sat.methods import invert as inverses
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import RING
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.stencil import StencilMap
from carev_sat.runtime.deadline import Deadline


def local_inverse(stencil: Stencil, deadline: Deadline) -> Map | None:
    """For a rule that is injective on the line. None if the inverse is too wide to write.

    On a ring that is more than twice as long as the inverse can reach, no two offsets fall together. So the inverse
    on that ring is the local one, which is then tried on a longer ring.
    """
    reach = _most_reach_of_the_inverse(stencil)
    ring = Automaton(*StencilMap(stencil).on(Lattice((2 * reach + 1,), RING)))
    inverse = inverses.on_one_lattice(ring, deadline)
    if inverse is not None:
        longer_ring = Automaton(ring.map, ring.lattice._replace(shape=(2 * ring.lattice.shape[0] + 1,)))
        inverses.check_undoes(inverse, longer_ring, deadline)
    return inverse


def _most_reach_of_the_inverse(stencil: Stencil) -> int:
    """The adjugate reaches as far as all other tracks together, and each power of a prime adds as much again."""
    own_reach = max(abs(neighbour.offsets[0]) for neighbour in stencil.neighbours)
    return 2 * own_reach * stencil.tracks * stencil.states.bit_length()
