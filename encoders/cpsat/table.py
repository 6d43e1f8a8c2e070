"""An unknown table, and what can be asked of it entry by entry.

`output[r][c]` says that f[r] = c. `same(r, s)` holds whenever f[r] = f[s].
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, product

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr, LiteralT

Guard = Sequence[LiteralT]


class TableModel:
    def __init__(self, states: int, width: int, tick: Callable[[], None], exact: bool = False) -> None:
        """With `exact`, `same` holds only when the outputs are equal, so each table is one solution.

        `tick` is called now and then while constraints are added, and may raise to stop.
        """
        self.states, self.width, self.tick = states, width, tick
        self.model = CpModel()
        self.output = [[self.model.new_bool_var("") for _ in range(states)] for _ in range(states**width)]
        for choices in self.output:
            self.model.add_exactly_one(choices)
        self.true = self.new_bool()
        self.model.add_bool_or(self.true)
        self._exact = exact
        self._slots = list(range(states**width))
        self._same: dict[tuple[int, int], IntVar] = {}
        self._different: set[tuple[int, int]] = set()

    def new_bool(self) -> IntVar:
        return self.model.new_bool_var("")

    def after(self, inner: bytes) -> TableModel:
        """The table one cell wider than `inner`, got by applying this width-2 table to its outputs.

        Its entries are this table's own variables in another arrangement.
        """
        states = self.states
        slots = [inner[r // states] * states + inner[r % len(inner)] for r in range(len(inner) * states)]
        return self._rearranged(slots)

    def ignoring_a_last_cell(self) -> TableModel:
        return self._rearranged([entry // self.states for entry in range(len(self.output) * self.states)])

    def same(self, r: int, s: int) -> LiteralT:
        key = self._key(r, s)
        if key[0] == key[1]:
            return self.true
        if key in self._different:
            return ~self.true
        if key not in self._same:
            self.tick()
            self._same[key] = same = self.new_bool()
            for ours, theirs in zip(self.output[r], self.output[s], strict=True):
                self.model.add_bool_or([~ours, ~theirs, same])
                if self._exact:
                    self.model.add_bool_or([~same, ~ours, theirs])
        return self._same[key]

    def may_agree(self, r: int, s: int) -> bool:
        return self._key(r, s) not in self._different

    def decode(self, solution: Sequence[int]) -> bytes:
        firsts = (choices[0].index for choices in self.output)
        return bytes(solution[first : first + self.states].index(1) for first in firsts)

    def lines(self, cell: int) -> list[list[int]]:
        """The groups of entries that differ only in `cell`."""
        places = [self.states ** (self.width - 1 - other) for other in range(self.width)]
        own = places.pop(cell)
        firsts = map(sum, product(*(range(0, self.states * place, place) for place in places)))
        return [list(range(first, first + self.states * own, own)) for first in firsts]

    def require_all_different(self, lines: Iterable[Sequence[int]], guard: Guard = ()) -> None:
        for line in lines:
            for choices in zip(*(self.output[entry] for entry in line), strict=True):
                if guard:
                    self.model.add(LinearExpr.sum(choices) == 1).only_enforce_if(guard)
                else:
                    self.model.add_exactly_one(choices)
            if not guard:
                self._different.update(combinations(sorted(self._slots[entry] for entry in line), 2))

    def require_third_strategy(self, guard: Guard) -> None:
        """Sibling sets are constant, and the rest is a permutation in the first cell or in the second."""
        for first, *others in self.lines(2):
            for entry, state in product(others, range(self.states)):
                self.model.add_bool_or([~self.output[first][state], self.output[entry][state]]).only_enforce_if(guard)
        by_first = self.new_bool()
        self.require_all_different(self.lines(0), [*guard, by_first])
        self.require_all_different(self.lines(1), [*guard, ~by_first])
        # A Latin square could take either branch; holding it to the first keeps it one solution.
        clashes = [
            self.same(r, s) for line in self.lines(0) if line[0] % self.states == 0 for r, s in combinations(line, 2)
        ]
        self.model.add_bool_or([by_first, *clashes]).only_enforce_if(guard)

    def require_balance(self, guard: Guard = ()) -> None:
        for choices in zip(*self.output, strict=True):
            self.model.add(LinearExpr.sum(choices) == len(choices) // self.states).only_enforce_if(guard)

    def require_outputs(self, entries: Iterable[int], state: int, guard: Guard = ()) -> None:
        self.model.add_bool_and([self.output[entry][state] for entry in entries]).only_enforce_if(guard)

    def require_changes(self, cell: int, least: int, guard: Guard = ()) -> None:
        """At least `least` of the pairs of entries that differ only in `cell` have different outputs."""
        pairs = [pair for line in self.lines(cell) for pair in combinations(line, 2)]
        if least == 1 and not self._exact:
            # One differing pair shows next to its line's first entry or not at all.
            pairs = [(first, other) for first, *others in self.lines(cell) for other in others]
        agreeing = LinearExpr.sum([self.same(r, s) for r, s in pairs])
        self.model.add(agreeing <= len(pairs) - least).only_enforce_if(guard)

    def require_sum(self, weights: Mapping[int, int], total: int, modulus: int = 0, guard: Guard = ()) -> None:
        """Σ weights[r]·f[r] is `total`, or with a `modulus` is congruent to it."""
        self.tick()
        if modulus == self.states == 2:
            # A switch cannot guard an XOR, so it holds one more bit of the XOR at 0.
            self.model.add_bool_and([~(slack := self.new_bool())]).only_enforce_if(guard)
            odd = [self.output[r][1] for r, weight in weights.items() if weight % 2]
            self.model.add_bool_xor([*odd, slack, *[self.true] * (1 - total % 2)])
            return
        terms = [
            (self.output[r][state], weight * state) for r, weight in weights.items() for state in range(1, self.states)
        ]
        value = LinearExpr.weighted_sum([each for each, _ in terms], [weight for _, weight in terms])
        most = sum(map(abs, weights.values())) * self.states // (modulus or 1)
        self.model.add(
            value == total + (modulus * self.model.new_int_var(-most, most, "") if modulus else 0)
        ).only_enforce_if(guard)

    def forbid_table(self, table: bytes, guard: Guard = ()) -> None:
        self.model.add_bool_or([~self.output[entry][output] for entry, output in enumerate(table)]).only_enforce_if(
            guard
        )

    def forbid_agreement(self, pairs: Iterable[tuple[int, int]], guard: Guard = ()) -> None:
        """Some pair has different outputs. This rules out every table that has a given collision."""
        self.model.add_bool_or([~self.same(r, s) for r, s in pairs]).only_enforce_if(guard)

    def forbid_relabellings(self, table: bytes, guard: Guard = ()) -> None:
        """Rule out `table` with its outputs relabelled in any way. Needs `exact`."""
        split = [~self.same(table.index(output), entry) for entry, output in enumerate(table)]
        merged = [self.same(r, s) for r, s in combinations(sorted(map(table.index, set(table))), 2)]
        self.model.add_bool_or(split + merged).only_enforce_if(guard)

    def _key(self, r: int, s: int) -> tuple[int, int]:
        """Two entries as the variables that they stand for, which all arrangements of the table share."""
        return min(self._slots[r], self._slots[s]), max(self._slots[r], self._slots[s])

    def _rearranged(self, slots: list[int]) -> TableModel:
        view = copy.copy(self)
        view.output, view._slots = [self.output[slot] for slot in slots], slots
        while self.states**view.width < len(slots):
            view.width += 1
        return view
