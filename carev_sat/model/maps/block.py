"""A lookup on each block of k cells, as in a layer of S-boxes or a block automaton."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import NamedTuple

from carev_sat.circuits.affine import Affine, affine_of_table
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Lookup, Node
from carev_sat.mathematics.digits import index_of, word_of
from carev_sat.model.lattice import Lattice, Neighbourhood
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.views import Choices, ClosedForms, Core, Fit, LocalRule
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError

_MOST_CELLS_AS_EQUATIONS = 10**5


class Block(NamedTuple):
    """`entries[b]` is the image of the block of `cells` states whose number is b."""

    entries: tuple[int, ...]
    states: int
    cells: int


class BlockMap(Map):
    def __init__(self, block: Block, offset: int = 0) -> None:
        """The blocks start at cell `offset`. On a ring the last wraps; at an open end, a part of one stays."""
        if offset not in range(block.cells):
            raise InputError(f"the offset of a block of {block.cells} cells must be from 0 to {block.cells - 1}")
        self.block = block
        self.offset = offset
        self.states = block.states
        self.period = block.cells
        fit = Fit(own_size=block.cells, own_size_is_least=True, sees_the_boundary=offset > 0)
        self.fit = fit.at_multiples_of(block.cells)

    def on(self, lattice: Lattice) -> Setting:
        if lattice.n % self.period:
            cause = f"blocks of {self.period} cells do not fill {size_text(lattice.n)} cells"
            raise InputError(cause, mend=f"give a multiple of {self.period}")
        return Setting(self, lattice)

    def _starts(self, lattice: Lattice) -> range:
        """The first cell of each whole block."""
        if self._is_cut_by_the_ends(lattice):
            return range(self.offset, lattice.n - self.period, self.period)
        return range(self.offset, lattice.n, self.period)

    def _is_cut_by_the_ends(self, lattice: Lattice) -> bool:
        """With an offset and open ends, the cells at the ends lie in no block, and so follow another rule."""
        return self.offset > 0 and not lattice.boundary.is_ring

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        entries, states, size = self.block
        n = lattice.n
        # The first cells are copied to the end, for the block that wraps.
        row = bytearray(bytes(cells) + bytes(cells[: self.offset]))
        for start in deadline.watched(self._starts(lattice)):
            row[start : start + size] = word_of(entries[index_of(row[start : start + size], states)], states, size)
        return bytes(row[n:] + row[self.offset : n])

    def reach_of_a_cell(self, lattice: Lattice) -> int:
        return 2 * self.period

    @cached_property
    def cell_tables(self) -> list[bytes]:
        """For each cell of a block, its new state by the block's number."""
        entries, states, size = self.block
        return [bytes(entry // states**place % states for entry in entries) for place in reversed(range(size))]

    def local_rule(self, lattice: Lattice) -> LocalRule | None:
        if self._is_cut_by_the_ends(lattice):
            return None
        neighbourhood = Neighbourhood(max(2 * self.period - 1, 2), self.period - 1)
        return LocalRule(self.states, neighbourhood, self._local_circuit)

    def _local_circuit(self) -> Circuit:
        places = ((cell - self.offset) % self.period for cell in range(self.period))
        return Circuit(
            Lookup(self.cell_tables[place], tuple(map(Cell, range(-place, self.period - place)))) for place in places
        )

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        n = lattice.n
        starts = self._starts(lattice)
        for cell in range(n):
            place = (cell - self.offset) % self.period
            start = (cell - place) % n
            if start in starts:
                yield Lookup(self.cell_tables[place], tuple(input_at((start + at) % n) for at in range(self.period)))
            else:
                yield input_at(cell)

    def circuit_size(self, lattice: Lattice) -> int:
        return lattice.n * (self.period + 1)

    def affine_rules(self, lattice: Lattice) -> Sequence[Affine]:
        by_place = [affine_of_table(table, self.states, self.period, at) for at, table in enumerate(self.cell_tables)]
        rules = [rule for rule in by_place if rule]
        if len(rules) < self.period:
            return ()
        if self.local_rule(lattice):
            return tuple(rules[(cell - self.offset) % self.period] for cell in range(self.period))
        if lattice.n > _MOST_CELLS_AS_EQUATIONS:
            return ()
        return super().affine_rules(lattice)

    def closed_forms(self, lattice: Lattice) -> ClosedForms:
        return ClosedForms(self._core(lattice), self._inverse, partial(self._choices_before, lattice))

    def _core(self, lattice: Lattice) -> Core | None:
        """One block, since all are alike and none touches another."""
        if lattice.n == self.period and not self.offset:
            return None
        starts = self._starts(lattice)
        if not starts:
            # No whole block fits, so nothing changes, and the identity on one cell stands for it.
            return Core(BlockMap(Block(tuple(range(self.states)), self.states, 1)), [0])
        return Core(BlockMap(self.block), [(starts[0] + at) % lattice.n for at in range(self.period)])

    def _inverse(self) -> Map:
        entries = self.block.entries
        sources = sorted(range(len(entries)), key=entries.__getitem__)
        return BlockMap(self.block._replace(entries=tuple(sources)), self.offset)

    def _choices_before(self, lattice: Lattice, image: Row, deadline: Deadline) -> Choices:
        size, offset = self.period, self.offset
        starts = self._starts(lattice)
        row = bytes(image) + bytes(image[:offset])
        blocks = [self._sources.get(row[start : start + size], []) for start in deadline.watched(starts)]
        # The cells that no block covers follow the last block, around the ring.
        return Choices([*blocks, [row[offset + size * len(starts) :]]], offset)

    @cached_property
    def _sources(self) -> dict[bytes, list[Row]]:
        """For each block that is an image, the blocks that map to it."""
        entries, states, size = self.block
        sources: dict[bytes, list[Row]] = {}
        for source, entry in enumerate(entries):
            sources.setdefault(word_of(entry, states, size), []).append(word_of(source, states, size))
        return sources
