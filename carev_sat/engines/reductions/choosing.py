"""Choosing the reduction that an automaton's views allow. Each loads only when it applies."""

from typing import Protocol

from carev_sat.model.automaton import Automaton, View
from carev_sat.model.boundary import RING
from carev_sat.model.lattice import Lattice
from carev_sat.model.rows.configuration import Configuration


class Smaller(Protocol):
    """An automaton that is reversible iff the one asked about is."""

    @property
    def automaton(self) -> Automaton: ...

    @property
    def title(self) -> str: ...

    def lifted(self, row: Configuration) -> Configuration:
        """Two rows that collide on it become two that collide on the whole."""


def smaller_equivalent(automaton: Automaton, needs: View) -> Smaller | None:
    """For an engine that works on this view."""
    if core := automaton.closed_forms.core:
        from carev_sat.engines.reductions.cores import Cored

        return Cored(Automaton(core.map, Lattice((len(core.cells),), RING)), core.cells, automaton.n)
    # Only the engines for tables gain from larger cells, whose table takes time to make.
    if automaton.stencil and needs == View.TABLES:
        from carev_sat.engines.reductions.large_cells import as_large_cells

        return as_large_cells(automaton)
    # Tables that are at hand cost nothing as they are.
    if automaton.is_uniform_ring and not automaton.is_tabulated and automaton.local_circuit:
        from carev_sat.engines.reductions.narrower import narrower

        return narrower(automaton, automaton.local_circuit)
    return None
