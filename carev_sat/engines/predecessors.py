"""Choosing the way to find the predecessors of a row."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Protocol

from carev_sat.engines import brute
from carev_sat.engines.interface import Options
from carev_sat.engines.sat.formula import literals_and_name
from carev_sat.engines.tree import predecessors as tree
from carev_sat.model.automaton import Automaton
from carev_sat.notation.digits import Row
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_VERTICES

_MAX_SLOW_VERTICES = 2**14


class Predecessors(Protocol):
    def of(self, image: Row, most: int) -> Iterator[Row]:
        """The rows that map to `image`. It may stop after `most`."""

    def count(self, image: Row) -> int: ...


def predecessors_for(automaton: Automaton, deadline: Deadline) -> Predecessors:
    if automaton.has_tables(MAX_VERTICES):
        return tree.Predecessors(automaton, deadline)
    if automaton.affine_rules:
        from carev_sat.engines.algebra import predecessors as algebra

        return algebra.Predecessors(automaton, deadline)
    with suppress(InputError):
        brute.cost(automaton, Options())
        return brute.Predecessors(automaton, deadline)
    # The tree counts without listing, and is slow only on a ring.
    if automaton.has_tables(_MAX_SLOW_VERTICES) and (automaton.is_tabulated or automaton.has_tables(2**12)):
        return tree.Predecessors(automaton, deadline)
    if automaton.is_tabulated or automaton.states > 2**8:
        raise UndecidedError("the rule has too many rows to list, too large a table to follow, and is not affine")
    from carev_sat.engines.sat import predecessors as sat

    literals_and_name(automaton, "circuit")
    return sat.Predecessors(automaton, deadline)
