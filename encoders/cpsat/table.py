"""An unknown table f, and what can be asked of it. A solution is a table that meets all that was asked.

An *entry* r is a neighbourhood read as a number in base d, leftmost cell first. The paper calls it a rule min term, or
RMT (Definition 1). `output[r][c]` says that f[r] = c. `same(r, s)` holds whenever f[r] = f[s].

A *line* is the d entries that differ only in one cell. The lines of the first cell are the paper's equivalent sets
(Definition 2), and those of the last cell are its sibling sets (Definition 3). Its three strategies for finding
reversible rules (Section 6) are `require_first_strategy`, `require_second_strategy` and `require_third_strategy`.

A constraint that is given a *guard* applies only if all of the guard's literals hold. So one model can be solved with
and without it, which tells the demands that conflict.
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
        self.states = states
        self.width = width
        self.tick = tick
        self.model = CpModel()
        self.output = [self.new_bools(states) for _ in range(states**width)]
        for choices in self.output:
            self.model.add_exactly_one(choices)
        self.true = self.new_bool()
        self.model.add_bool_or(self.true)
        self._exact = exact
        # For each entry, the entry of the original table whose variables it has. Only `_rearranged` changes that.
        self._slots = list(range(states**width))
        # By pairs of slots: the variables of `same`, and the pairs whose outputs are already required to differ.
        self._same: dict[tuple[int, int], IntVar] = {}
        self._different: set[tuple[int, int]] = set()

    # Variables and entries.

    @property
    def vertices(self) -> int:
        """The number of words of width - 1 cells, which are the vertices of the de Bruijn graph."""
        return len(self.output) // self.states

    def new_bool(self) -> IntVar:
        return self.model.new_bool_var("")

    def new_bools(self, count: int) -> list[IntVar]:
        return [self.model.new_bool_var("") for _ in range(count)]

    def same(self, r: int, s: int) -> LiteralT:
        """A literal that holds if f[r] = f[s]. Unless the model is exact, it may hold otherwise too.

        That is enough wherever the literal is only negated, since its negation does imply that the outputs differ.
        """
        key = self._key(r, s)
        if key[0] == key[1]:
            return self.true
        if key in self._different:
            return ~self.true
        if key not in self._same:
            self.tick()
            same = self._same[key] = self.new_bool()
            for ours, theirs in zip(self.output[r], self.output[s], strict=True):
                self.model.add_bool_or([~ours, ~theirs, same])
                if self._exact:
                    self.model.add_bool_or([~same, ~ours, theirs])
        return self._same[key]

    def may_agree(self, r: int, s: int) -> bool:
        """False if the outputs are already required to differ, so that clauses about their agreeing can be left out."""
        return self._key(r, s) not in self._different

    def lines(self, cell: int) -> list[list[int]]:
        """The groups of entries that differ only in `cell`. With 2 states and width 3, cell 0 has [0, 4] to [3, 7]."""
        place = self.states ** (self.width - 1 - cell)
        # A line starts with the entry in which the cell has state 0.
        firsts = [entry for entry in range(self.states**self.width) if (entry // place) % self.states == 0]
        return [list(range(first, first + self.states * place, place)) for first in firsts]

    def decode(self, solution: Sequence[int]) -> bytes:
        """The table in a solution, which has a value for each variable. An entry's variables are consecutive."""
        firsts = (choices[0].index for choices in self.output)
        return bytes(solution[first : first + self.states].index(1) for first in firsts)

    # The paper's strategies.

    def require_first_strategy(self, guard: Guard = ()) -> None:
        """Strategy I: each equivalent set has all d outputs. So the rule is a permutation in its first cell."""
        self.require_all_different(self.lines(0), guard)

    def require_second_strategy(self, guard: Guard = ()) -> None:
        """Strategy II: each sibling set has all d outputs. So the rule is a permutation in its last cell."""
        self.require_all_different(self.lines(self.width - 1), guard)

    def require_third_strategy(self, guard: Guard) -> None:
        """Strategy III, for width 3: f(x, y, z) = g(x, y), where g is a permutation in x or in y.

        docs/paper.md compares this with the paper's own count of these rules.
        """
        for first, *siblings in self.lines(2):
            for sibling, state in product(siblings, range(self.states)):
                self.model.add_bool_or([~self.output[first][state], self.output[sibling][state]]).only_enforce_if(guard)
        permutes_x = self.new_bool()
        self.require_all_different(self.lines(0), [*guard, permutes_x])
        self.require_all_different(self.lines(1), [*guard, ~permutes_x])
        # A Latin square could take either branch. So that it is one solution, the second needs a clash along x.
        lines_of_g = [line for line in self.lines(0) if line[0] % self.states == 0]
        clashes = [self.same(r, s) for line in lines_of_g for r, s in combinations(line, 2)]
        self.model.add_bool_or([permutes_x, *clashes]).only_enforce_if(guard)

    # Other demands.

    def require_all_different(self, lines: Iterable[Sequence[int]], guard: Guard = ()) -> None:
        """In each of these groups of d entries, every state is the output of exactly one."""
        for line in lines:
            for giving_a_state in zip(*(self.output[entry] for entry in line), strict=True):
                if guard:
                    # CP-SAT's own exactly-one takes no guard.
                    self.model.add(LinearExpr.sum(giving_a_state) == 1).only_enforce_if(guard)
                else:
                    self.model.add_exactly_one(giving_a_state)
            if not guard:
                slots = sorted(self._slots[entry] for entry in line)
                self._different.update(combinations(slots, 2))

    def require_balance(self, guard: Guard = ()) -> None:
        """Every state is the output of equally many entries (Definition 7)."""
        for giving_a_state in zip(*self.output, strict=True):
            share = len(giving_a_state) // self.states
            self.model.add(LinearExpr.sum(giving_a_state) == share).only_enforce_if(guard)

    def require_outputs(self, entries: Iterable[int], state: int, guard: Guard = ()) -> None:
        """All of these entries have the output `state`."""
        self.model.add_bool_and([self.output[entry][state] for entry in entries]).only_enforce_if(guard)

    def require_changes(self, cell: int, least: int, guard: Guard = ()) -> None:
        """At least `least` of the pairs of entries that differ only in `cell` have different outputs."""
        if least == 1 and not self._exact:
            # If any two outputs of a line differ, then one of them differs from that of its first entry.
            pairs = [(first, other) for first, *others in self.lines(cell) for other in others]
        else:
            pairs = [pair for line in self.lines(cell) for pair in combinations(line, 2)]
        agreeing = LinearExpr.sum([self.same(r, s) for r, s in pairs])
        self.model.add(agreeing <= len(pairs) - least).only_enforce_if(guard)

    def require_sum(self, weights: Mapping[int, int], total: int, modulus: int = 0, guard: Guard = ()) -> None:
        """Σ weights[r]·f[r] is `total`, or with a `modulus` is congruent to it."""
        self.tick()
        if modulus == self.states == 2:
            self._require_xor([r for r, weight in weights.items() if weight % 2], total % 2, guard)
            return
        variables, coefficients = [], []
        for r, weight in weights.items():
            for state in range(1, self.states):
                variables.append(self.output[r][state])
                coefficients.append(weight * state)
        value = LinearExpr.weighted_sum(variables, coefficients)
        if modulus:
            most = sum(map(abs, weights.values())) * self.states // modulus
            quotient = self.model.new_int_var(-most, most, "")
            self.model.add(value == total + modulus * quotient).only_enforce_if(guard)
        else:
            self.model.add(value == total).only_enforce_if(guard)

    def _require_xor(self, entries: list[int], total: int, guard: Guard) -> None:
        """With two states, the outputs of these entries add up to `total`, mod 2."""
        # CP-SAT's XOR takes no guard. So it gets a slack bit that can always satisfy it, and the guard holds that at 0.
        slack = self.new_bool()
        self.model.add_bool_and([~slack]).only_enforce_if(guard)
        bits = [*(self.output[entry][1] for entry in entries), slack]
        if total == 0:
            # The constraint asks for an odd number of true bits.
            bits.append(self.true)
        self.model.add_bool_xor(bits)

    def forbid_table(self, table: bytes, guard: Guard = ()) -> None:
        """Some entry has another output than in `table`."""
        differences = [~self.output[entry][output] for entry, output in enumerate(table)]
        self.model.add_bool_or(differences).only_enforce_if(guard)

    def forbid_agreement(self, pairs: Iterable[tuple[int, int]], guard: Guard = ()) -> None:
        """Some pair has different outputs. This rules out every table that has a given collision."""
        self.model.add_bool_or([~self.same(r, s) for r, s in pairs]).only_enforce_if(guard)

    def forbid_relabellings(self, table: bytes, guard: Guard = ()) -> None:
        """Rules out `table` with its outputs relabelled in any way. The model must be `exact`.

        The entries of `table` fall into classes of equal output. Any other table splits a class or merges two.
        """
        splits = [~self.same(table.index(output), entry) for entry, output in enumerate(table)]
        first_of_each_class = sorted(map(table.index, set(table)))
        merges = [self.same(r, s) for r, s in combinations(first_of_each_class, 2)]
        self.model.add_bool_or(splits + merges).only_enforce_if(guard)

    # Wider tables that are made of this one's variables. To constrain one of them is to constrain this one.

    def after(self, inner: bytes) -> TableModel:
        """The rule that applies `inner` and then this table, whose width must be 2. It is a cell wider than `inner`."""
        slots = []
        for entry in range(len(inner) * self.states):
            left = inner[entry // self.states]
            right = inner[entry % len(inner)]
            slots.append(left * self.states + right)
        return self._rearranged(slots)

    def ignoring_a_last_cell(self) -> TableModel:
        """The same rule, with one more cell on the right that it does not read."""
        return self._rearranged([entry // self.states for entry in range(len(self.output) * self.states)])

    def _rearranged(self, slots: list[int]) -> TableModel:
        """The table whose entry r has the variables of this one's entry `slots[r]`. The two share one model."""
        wider = copy.copy(self)
        wider.output = [self.output[slot] for slot in slots]
        wider._slots = slots
        while self.states**wider.width < len(slots):
            wider.width += 1
        return wider

    def _key(self, r: int, s: int) -> tuple[int, int]:
        """Two entries as their slots, the lower first. All arrangements of the table agree on these."""
        ours, theirs = self._slots[r], self._slots[s]
        return min(ours, theirs), max(ours, theirs)
