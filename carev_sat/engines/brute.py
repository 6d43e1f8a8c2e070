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

MAX_CONFIGURATIONS = 2**24
QUICK_CONFIGURATIONS = 2**18


def cost(automaton: Automaton, options: Options) -> float:
    n, states = automaton.n, automaton.states
    # A small table has two quicker engines, so a cross-check need not wait for this one.
    limit = QUICK_CONFIGURATIONS if options.quick and automaton.has_tables(MAX_VERTICES) else MAX_CONFIGURATIONS
    if n > limit.bit_length() or states**n > limit:
        raise InputError(f"brute force has a limit of {limit:,} configurations; leave --engine out")
    return costs.LOADING_NUMPY + costs.A_WIRE_BY_BRUTE_FORCE * automaton.listing_size * int(states**n)


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    import numpy as np

    from carev_sat.engines.arrays import all_images

    images = all_images(automaton, deadline)
    rows = np.arange(len(images), dtype=np.int32)
    predecessor = np.full(len(images), -1, np.int32)
    predecessor[images] = rows
    if predecessor.min() >= 0:
        return Answer(True, evidence=DistinctImages(len(images)))

    def row(index: SupportsInt) -> Configuration:
        return from_cells(row_of(int(index), automaton.states, automaton.n))

    # Of rows with one image only the last stays in `predecessor`, so another finds itself displaced.
    displaced = np.argmax(predecessor[images] != rows)
    # An orphan is shown only where a table lets other code check it.
    orphan = row(np.argmin(predecessor)) if automaton.has_tables(MAX_VERTICES) else None
    return Answer(False, (row(displaced), row(predecessor[images[displaced]])), orphan)


class Predecessors:
    def __init__(self, automaton: Automaton, deadline: Deadline) -> None:
        from carev_sat.engines.arrays import all_images

        self._images, self._states = all_images(automaton, deadline), automaton.states

    def of(self, image: Row, most: int) -> Iterator[Row]:
        (found,) = (self._images == index_of(image, self._states)).nonzero()
        return (row_of(int(index), self._states, len(image)) for index in found)

    def count(self, image: Row) -> int:
        return int((self._images == index_of(image, self._states)).sum())
