"""Keeping the tables that meet a request, many at once, with the cheapest tests first.

A caller names, as `promised`, the labels of the constraints that its tables meet by construction. A table that lacks
one of those is a fault and no discard, for otherwise a broken method would only look slow.
"""

from collections.abc import Container, Iterator
from functools import cached_property
from itertools import islice, product
from math import comb, factorial
from typing import Any

import numpy as np

from carev_sat.engines import batch
from carev_sat.kernels.jit import Array
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.equations import conservation
from carev_sat.methods.generate.request import (
    NONLINEAR,
    NUMBER_CONSERVING,
    USES_ALL_CELLS,
    Request,
    changes_for,
    irreversible_label,
    size_label,
)
from carev_sat.methods.measure.planning import figures_of
from carev_sat.methods.measure.question import Question
from carev_sat.model.tables.families import symmetries
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import rule_for
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError
from carev_sat.runtime.messages import Message

_MAX_SYMMETRIC_ENTRIES = 20_000
_MAX_CELLS_FOR_THE_QUICK_TEST = 10
# One in so many irreversible tables needs its whole pair graph, as every reversible one does.
_TABLES_FOR_A_WHOLE_GRAPH = 50
# Measuring counts as the effort of at most so many rows. Capping the cells first avoids a huge power.
_MOST_MEASURED_ROWS = 10**8
_MOST_MEASURED_CELLS = 64
Promised = Container[Message]


class Sieve:
    def __init__(self, request: Request, deadline: Deadline) -> None:
        self.request = request
        self.deadline = deadline
        self.states = request.shape.states
        self.width = request.shape.width
        # For each entry, the states of its neighbourhood.
        self.words = np.array(list(product(range(self.states), repeat=self.width)))
        self._effort = 0.0

    def passing(self, tables: Any, reversible: bool, most: int | None, promised: Promised) -> tuple[list[bytes], float]:
        """Up to `most` of the tables that meet the request, and the effort. `reversible` skips their verdicts."""
        self._effort = effort.A_SIFTING
        tables = self.locally_fit(self.as_array(tables), promised)
        if self.request.nonlinear:
            tables = self._kept(tables, ~self.is_linear(tables), NONLINEAR, promised)
        found = list(islice(self._on_the_lattices(tables, reversible, promised), most))
        return found, self._effort

    def as_array(self, tables: Any) -> Array:
        """One table a row, from an array, a list of arrays or a list of bytes."""
        if isinstance(tables, list) and all(isinstance(each, bytes) for each in tables):
            tables = np.frombuffer(b"".join(tables), np.uint8)
        return np.asarray(tables, np.uint8).reshape(-1, self.request.entries)

    def locally_fit(self, tables: Array, promised: Promised = ()) -> Array:
        """Those that meet the constraints which each rule of a list must meet by itself."""
        request = self.request
        for fix in request.fixes:
            is_fixed = (tables[:, list(fix.entries)] == fix.state).all(axis=1)
            tables = self._kept(tables, is_fixed, fix.label, promised)
        if request.number_conserving:
            (entries, weights), totals = self._conservation
            conserves = ((tables[:, entries] * weights).sum(axis=2) == totals).all(axis=1)
            tables = self._kept(tables, conserves, NUMBER_CONSERVING, promised)
        if request.max_degree is not None:
            too_high = self.words.sum(axis=1) > request.max_degree
            has_a_low_degree = np.count_nonzero(self._differences(tables)[:, too_high], axis=1) == 0
            tables = self._kept(tables, has_a_low_degree, request.degree_label, promised)
        return self.mixing_enough(tables, promised)

    def mixing_enough(self, tables: Array, promised: Promised = ()) -> Array:
        """Those that meet the constraints which no relabelling changes: the strategy and the sensitivities."""
        request = self.request
        self._effort += effort.A_LONGER_PASS * tables.size
        if request.strategy != "any":
            tables = self._of_the_strategy(tables, promised)
        # Any sensitivity above 0 uses all cells, so one bound serves for both.
        if request.min_sensitivity:
            least = changes_for(request.min_sensitivity, self.states, self.width)
            label = request.sensitivity_label
        elif request.uses_all_cells:
            least = 1
            label = USES_ALL_CELLS
        else:
            return tables
        for cell in range(self.width):
            tables = self._kept(tables, self._changes(tables, cell) >= least, label, promised)
        return tables

    def _of_the_strategy(self, tables: Array, promised: Promised) -> Array:
        """A table is a permutation in a cell iff every change to that cell shows."""
        strategy, label = self.request.strategy, self.request.strategy_label
        every = changes_for(1, self.states, self.width)
        if strategy == "III":
            tables = self._kept(tables, self._changes(tables, 2) == 0, label, promised)
            permutes_one = np.maximum(self._changes(tables, 0), self._changes(tables, 1)) == every
            return self._kept(tables, permutes_one, label, promised)
        end = 0 if strategy == "I" else self.width - 1
        return self._kept(tables, self._changes(tables, end) == every, label, promised)

    def is_linear(self, tables: Array) -> Array:
        """For each table, whether some relabelling of its outputs makes it linear."""
        return np.array([by_first_use(table.tobytes()) in self._linear for table in tables], np.bool_)

    def reversible_as_asked(self, tables: Array, promised: Promised = ()) -> Array:
        """Those that are reversible where they must be, and irreversible where they must be."""
        for n, wanted, label in self._verdicts_asked:
            if len(tables):
                verdicts = self._decided(np.ascontiguousarray(tables), n)
                graphs = verdicts.sum() + len(tables) / _TABLES_FOR_A_WHOLE_GRAPH
                edges = tables.shape[1] ** 2 / self.states
                self._effort += effort.A_READ_ENTRY * tables.size + effort.A_PAIR_EDGE * graphs * edges
                tables = self._kept(tables, verdicts == wanted, label, promised)
        return tables

    def has_its_figures(self, tables: bytes) -> tuple[bool, float]:
        """Whether the figures of a rule or a list are within their limits, and the effort."""
        request = self.request
        spent = 0.0
        for n, key in product(request.sizes, request.figure_labels):
            automaton = automaton_of(request.rule(tables), n, str(request.shape.boundary))
            figures, reasons = figures_of(Question(automaton, self.deadline, patient=True), [key])
            if reasons:
                raise UndecidedError(f"{key} is " + reasons[key])
            rows = min(self.states ** min(n, _MOST_MEASURED_CELLS), _MOST_MEASURED_ROWS)
            spent += effort.AN_ATTEMPT + effort.A_MEASURED_ROW * rows
            if not request.allows(n, figures):
                return False, spent
        return True, spent

    def kind_of(self, table: bytes) -> bytes | None:
        """Equal just for tables that differ by relabelling states or outputs, or by mirroring; None if that is slow."""
        if self.request.pool:
            return min(table, b"".join(reversed(self.request.tables_of_cells(table))))
        if factorial(self.states) * len(table) > _MAX_SYMMETRIC_ENTRIES:
            return None
        return min(by_first_use(image.tobytes()) for image in np.frombuffer(table, np.uint8)[self._sources])

    def _kept(self, tables: Array, meets: Array, label: Message, promised: Promised) -> Array:
        """The tables that meet the constraint with this label."""
        if label in promised and not meets.all():
            rule = rule_for(self.request.shape, tables[meets.argmin()].tobytes())
            raise FaultError(f"its candidate {rule} does not meet " + label + ", which the method promises")
        return np.asarray(tables[meets])

    def _on_the_lattices(self, tables: Array, reversible: bool, promised: Promised) -> Iterator[bytes]:
        """Those with the verdicts and figures asked for. It goes by chunks, as the caller may need only a few."""
        chunk = max(1, batch.chunk_length(self.request.shape))
        for first in range(0, len(tables), chunk):
            some = tables[first : first + chunk]
            if not reversible:
                some = self.reversible_as_asked(some, promised)
            for table in self._good_sboxes(some):
                self.deadline.check()
                if self.request.figure_labels:
                    passes, spent = self.has_its_figures(table.tobytes())
                    self._effort += spent
                    if not passes:
                        continue
                yield table.tobytes()

    def _good_sboxes(self, tables: Array) -> Array:
        """A quick first test of the differential uniformity and the nonlinearity, which nearly all candidates fail."""
        request = self.request
        if request.max_differential is None and request.min_nonlinearity is None:
            return tables
        if not request.sizes or request.sizes[0] > _MAX_CELLS_FOR_THE_QUICK_TEST:
            return tables
        from carev_sat.kernels.sbox import largest_correlation, most_equal_differences

        n = request.sizes[0]
        entries = np.array(request.wiring(n).all_entries()).T
        place_values = 2 ** np.arange(n)[::-1]
        directions = np.arange(1, 2**n)
        keep = []
        for table in tables:
            self.deadline.check()
            images = (table[entries] @ place_values).astype(np.int32)
            passes = True
            if request.max_differential is not None:
                passes = most_equal_differences(images, directions) <= request.max_differential
            if passes and request.min_nonlinearity:
                passes = (2**n - largest_correlation(images, directions)) // 2 >= request.min_nonlinearity
            keep.append(passes)
        self._effort += len(tables) * (effort.AN_SBOX + effort.AN_SBOX_PAIR * 4**n)
        return tables[np.array(keep, np.bool_)]

    def _decided(self, tables: Array, n: int) -> Array:
        return batch.decide_arrays([(tables, self.request.wiring(n))], 1, self.deadline)[0]

    def _changes(self, tables: Array, cell: int) -> Array:
        """How many pairs of entries that differ only in this cell have different outputs."""
        lines = tables.reshape(len(tables), self.states**cell, self.states, self.states ** (self.width - 1 - cell))
        return np.asarray(
            sum((lines[:, :, apart:] != lines[:, :, :-apart]).sum(axis=(1, 2, 3)) for apart in range(1, self.states))
        )

    def _differences(self, tables: Array) -> Array:
        """The finite differences at zero, of each order in each cell."""
        states = self.states
        step = np.array(
            [[(-1) ** a * comb(order, a) % states for order in range(states)] for a in range(states)], np.int32
        )
        values = tables.astype(np.int32)
        # Each pass takes the differences in the first cell, and moves that cell to the end.
        for _ in range(self.width):
            values = values.reshape(len(tables), states, tables.shape[1] // states).swapaxes(1, 2) @ step % states
        self._effort += effort.A_PASS * tables.size * self.width
        return values.reshape(tables.shape)

    @cached_property
    def _verdicts_asked(self) -> list[tuple[int, bool, Message]]:
        """Each size, with the verdict that is wanted there and its label."""
        asked = [(n or batch.ALL_SIZES, True, size_label(n)) for n in self.request.reversible_sizes]
        return asked + [(n, False, irreversible_label(n)) for n in self.request.irreversible_at]

    @cached_property
    def _conservation(self) -> tuple[Array, Array]:
        """The entries and the weights of each equation's terms, padded to one length, and each equation's total."""
        equations = list(conservation(self.states, self.width))
        terms = []
        for equation in equations:
            padding = [(0, 0)] * (2 * self.width - len(equation.weights))
            terms.append([*equation.weights.items(), *padding])
        return np.array(terms).transpose(2, 0, 1), np.array([equation.total for equation in equations])

    @cached_property
    def _linear(self) -> set[bytes]:
        """Every linear table, with its outputs named by first use."""
        return {by_first_use((self.words @ weights % self.states).astype(np.uint8).tobytes()) for weights in self.words}

    @cached_property
    def _sources(self) -> Array:
        """For each symmetry, the entry from which each entry takes its output."""
        return np.array([source for source, _ in symmetries(self.states, self.width, mirror=True)])


def by_first_use(table: bytes) -> bytes:
    """The table with its outputs named in the order of their first use: 2, 0, 2, 1 becomes 0, 1, 0, 2."""
    outputs = bytes(dict.fromkeys(table))
    return table.translate(bytes.maketrans(outputs, bytes(range(len(outputs)))))
