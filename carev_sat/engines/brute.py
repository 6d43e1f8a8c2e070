"""Brute force: the image of every configuration."""

from collections.abc import Iterator
from typing import SupportsInt

from carev_sat.engines.interface import Answer, Options
from carev_sat.mathematics.digits import index_of
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.cells import Row, row_of
from carev_sat.model.rows.configuration import Configuration, from_cells
from carev_sat.results.evidence import DistinctImages
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_VERTICES
from carev_sat.runtime.messages import option

MAX_CONFIGURATIONS = 2**24
QUICK_CONFIGURATIONS = 2**18


def cost(automaton: Automaton, options: Options) -> float:
    n, states = automaton.n, automaton.states
    limit = MAX_CONFIGURATIONS
    if options.quick and automaton.has_tables(MAX_VERTICES):
        # A small table has two quicker engines, so a cross-check need not wait for this one.
        limit = QUICK_CONFIGURATIONS
    # The first test spares the power where n is huge.
    if n > limit.bit_length() or states**n > limit:
        raise InputError(
            f"brute force has a limit of {limit:,} configurations", mend="leave " + option("--engine") + " out"
        )
    return costs.LOADING_NUMPY + costs.A_WIRE_BY_BRUTE_FORCE * automaton.listing_size * int(states**n)


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    import numpy as np

    from carev_sat.engines.arrays import all_images, predecessors_in

    images = all_images(automaton, deadline)
    predecessor = predecessors_in(images)
    if predecessor.min() >= 0:
        return Answer(True, evidence=DistinctImages(len(images)))

    def row(index: SupportsInt) -> Configuration:
        return from_cells(row_of(int(index), automaton.states, automaton.n))

    # Of rows with one image only the last stays in `predecessor`, so another finds itself displaced.
    displaced = np.argmax(predecessor[images] != np.arange(len(images), dtype=np.int32))
    collision = row(displaced), row(predecessor[images[displaced]])
    # An orphan is shown only where a table lets other code check it.
    if not automaton.has_tables(MAX_VERTICES):
        return Answer(False, collision)
    return Answer(False, collision, orphan=row(np.argmin(predecessor)))


class Predecessors:
    """Finds the predecessors of a row by looking through the images of all rows."""

    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        from carev_sat.engines.arrays import all_images

        self._images = all_images(automaton, deadline)
        self._states = automaton.states

    def of(self, image: Row, most: int) -> Iterator[Row]:
        (found,) = (self._images == index_of(image, self._states)).nonzero()
        return (row_of(int(index), self._states, len(image)) for index in found)

    def count(self, image: Row) -> int:
        return int((self._images == index_of(image, self._states)).sum())
