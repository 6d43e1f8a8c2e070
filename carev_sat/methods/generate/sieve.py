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

_MAX_SYMMETRIC_ENTRIES = 20_000
_MAX_BATCHED_ROWS = 2**10
Promised = Container[str]


class Sieve:
    def __init__(self, request: Request, deadline: Deadline) -> None:
        self.request, self.deadline = request, deadline
        self.states, self.width = request.shape.states, request.shape.width
        self.words = np.array(list(product(range(self.states), repeat=self.width)))
        self._effort = 0.0

    def passing(self, tables: Any, reversible: bool, most: int | None, promised: Promised) -> tuple[list[bytes], float]:
        """Also gives the effort."""
        self._effort, request = effort.A_SIFTING, self.request
        tables = self.locally_fit(self.as_array(tables), promised)
        if request.nonlinear:
            tables = self._kept(tables, ~self.is_linear(tables), NONLINEAR, promised)
        found = list(islice(self._on_the_lattices(tables, reversible, promised), most))
        return found, self._effort

    def as_array(self, tables: Any) -> Array:
        if isinstance(tables, list) and all(isinstance(each, bytes) for each in tables):
            tables = np.frombuffer(b"".join(tables), np.uint8)
        return np.asarray(tables, np.uint8).reshape(-1, self.request.entries)

    def locally_fit(self, tables: Array, promised: Promised = ()) -> Array:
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
        """By the constraints that no relabelling changes: the strategy and the sensitivities."""
        request, every = self.request, changes_for(1, self.states, self.width)
        self._effort += effort.A_LONGER_PASS * tables.size
        if request.strategy == "III":
            tables = self._kept(tables, self._changes(tables, 2) == 0, request.strategy_label, promised)
            permutes_one = np.maximum(self._changes(tables, 0), self._changes(tables, 1)) == every
            tables = self._kept(tables, permutes_one, request.strategy_label, promised)
        elif request.strategy != "any":
            end = 0 if request.strategy == "I" else self.width - 1
            tables = self._kept(tables, self._changes(tables, end) == every, request.strategy_label, promised)
        # Any sensitivity above 0 uses all cells, so one bound serves for both.
        if request.min_sensitivity:
            least, label = changes_for(request.min_sensitivity, self.states, self.width), request.sensitivity_label
        elif request.uses_all_cells:
            least, label = 1, USES_ALL_CELLS
        else:
            return tables
        for cell in range(self.width):
            tables = self._kept(tables, self._changes(tables, cell) >= least, label, promised)
        return tables

    def is_linear(self, tables: Array) -> Array:
        return np.array([by_first_use(table.tobytes()) in self._linear for table in tables], np.bool_)

    def reversible_as_asked(self, tables: Array, promised: Promised = ()) -> Array:
        request = self.request
        questions = [(n or batch.ALL_SIZES, True, size_label(n)) for n in request.reversible_sizes]
        questions += [(n, False, irreversible_label(n)) for n in request.irreversible_at]
        for n, wanted, label in questions:
            if len(tables):
                verdicts = self._decided(np.ascontiguousarray(tables), n)
                # Reversible tables need their whole pair graph, and about one in fifty of the others does too.
                graphs, edges = verdicts.sum() + len(tables) / 50, tables.shape[1] ** 2 / self.states
                self._effort += effort.A_READ_ENTRY * tables.size + effort.A_PAIR_EDGE * graphs * edges
                tables = self._kept(tables, verdicts == wanted, label, promised)
        return tables

    def has_its_figures(self, tables: bytes) -> tuple[bool, float]:
        """For a rule or a list. Also gives the effort."""
        request, spent = self.request, 0.0
        for n, key in product(request.sizes, request.figure_labels):
            question = Question(automaton_of(request.rule(tables), n, str(request.shape.boundary)), self.deadline, True)
            figures, reasons = figures_of(question, [key])
            if reasons:
                raise UndecidedError(f"{key} is {reasons[key]}")
            spent += effort.AN_ATTEMPT + effort.A_MEASURED_ROW * min(self.states ** min(n, 64), 10**8)
            if not request.allows(n, figures):
                return False, spent
        return True, spent

    def kind_of(self, table: bytes) -> bytes | None:
        """Equal just for tables that differ by relabelling states or outputs, or by mirroring; None if that is slow."""
        if self.request.pool:
            cells = [table[at : at + self.request.entries] for at in range(0, len(table), self.request.entries)]
            return min(table, b"".join(reversed(cells)))
        if factorial(self.states) * len(table) > _MAX_SYMMETRIC_ENTRIES:
            return None
        return min(by_first_use(image.tobytes()) for image in np.frombuffer(table, np.uint8)[self._sources])

    def _kept(self, tables: Array, meets: Array, label: str, promised: Promised) -> Array:
        """The tables that meet the constraint with this label."""
        if label in promised and not meets.all():
            rule = rule_for(self.request.shape, tables[meets.argmin()].tobytes())
            raise FaultError(f"its candidate {rule} does not meet {label}, which the method promises")
        return np.asarray(tables[meets])

    def _on_the_lattices(self, tables: Array, reversible: bool, promised: Promised) -> Iterator[bytes]:
        chunk = max(1, batch.chunk_length(self.request.shape))
        for first in range(0, len(tables), chunk):
            some = tables[first : first + chunk]
            for table in self._good_sboxes(some if reversible else self.reversible_as_asked(some, promised)):
                self.deadline.check()
                passes, spent = self.has_its_figures(table.tobytes()) if self.request.figure_labels else (True, 0)
                self._effort += spent
                if passes:
                    yield table.tobytes()

    def _good_sboxes(self, tables: Array) -> Array:
        """A quick first test where rows are few, since nearly all candidates fail it."""
        request, n = self.request, min(self.request.sizes, default=64)
        if (request.max_differential, request.min_nonlinearity) == (None, None) or 2 ** min(n, 64) > _MAX_BATCHED_ROWS:
            return tables
        from carev_sat.kernels.sbox import largest_correlation, most_equal_differences

        entries, directions = np.array(request.wiring(n).all_entries()).T, np.arange(1, 2**n)
        keep, labels = [], request.figure_labels
        for table in tables:
            self.deadline.check()
            images = (table[entries] @ 2 ** np.arange(n)[::-1]).astype(np.int32)
            passes = True
            if "differential_uniformity" in labels:
                passes = most_equal_differences(images, directions) <= (request.max_differential or 0)
            if passes and "nonlinearity" in labels:
                passes = (2**n - largest_correlation(images, directions)) // 2 >= (request.min_nonlinearity or 0)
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
        for _ in range(self.width):
            values = values.reshape(len(tables), states, tables.shape[1] // states).swapaxes(1, 2) @ step % states
        self._effort += effort.A_PASS * tables.size * self.width
        return values.reshape(tables.shape)

    @cached_property
    def _conservation(self) -> tuple[Array, Array]:
        equations = list(conservation(self.states, self.width))
        terms = [[*each.weights.items(), *[(0, 0)] * (2 * self.width - len(each.weights))] for each in equations]
        return np.array(terms).transpose(2, 0, 1), np.array([each.total for each in equations])

    @cached_property
    def _linear(self) -> set[bytes]:
        return {by_first_use((self.words @ weights % self.states).astype(np.uint8).tobytes()) for weights in self.words}

    @cached_property
    def _sources(self) -> Array:
        return np.array([source for source, _ in symmetries(self.states, self.width, mirror=True)])


def by_first_use(table: bytes) -> bytes:
    """With the outputs named in the order of their first use."""
    outputs = bytes(dict.fromkeys(table))
    return table.translate(bytes.maketrans(outputs, bytes(range(len(outputs)))))
