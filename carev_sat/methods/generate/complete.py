"""The complete CP-SAT model, which can prove that no rule, or no further rule, exists, and name the conflict.

It holds only constraints that every wanted rule satisfies. Each candidate that falls short adds one
more, which rules out all tables with the same collision. The space is searched in *cubes*, each a
choice of some entries; a cube is closed once CP-SAT has listed all that it holds.
"""

from ortools.sat.python.cp_model import IntVar

from carev_sat.engines.pair import decide as pair
from carev_sat.methods.generate import effort
from carev_sat.methods.generate.equations import equations_of, late_labels
from carev_sat.methods.generate.method import Context, Method
from carev_sat.methods.generate.request import NONLINEAR, USES_ALL_CELLS, changes_for, irreversible_label, size_label
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision, entry_pairs
from carev_sat.model.tables.families import symmetries
from carev_sat.model.tables.strategies import linear_form
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.rule import Rule, rule_for
from carev_sat.runtime.errors import UndecidedError
from carev_sat.runtime.messages import Message, listed
from encoders.cpsat.solving import solve
from encoders.cpsat.table import TableModel

_SMALL_RINGS = range(1, 13)
# The most solutions from one call of the solver, when all rules are wanted and when only some are.
_LISTED_AT_ONCE = 1000
_TRIED_AT_ONCE = 40
_MAX_SYMMETRIC_STATES = 3
# In CP-SAT's deterministic time, which is roughly seconds.
_FIRST_BUDGET = 0.5
_CONFLICT_BUDGET = 5.0


class Search(Method):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        request, shape = self.request, self.request.shape
        self.promised = set(request.labels) - set(late_labels(request))
        self._budget = _FIRST_BUDGET
        # A cube has the outputs of the first few entries of `_split_order`, in which the fixed entries come last.
        self._cubes: list[tuple[int, ...]] = [()]
        fixed = request.fixed_outputs
        self._split_order = sorted(range(request.entries), key=lambda entry: entry in fixed)
        self._guards: dict[Message, IntVar] = {}
        self._cuts: set[tuple[Message, frozenset[tuple[int, int]]]] = set()
        self._table: TableModel | None = None
        # A collision stays one when the states of both rows are relabelled, or the ring is mirrored.
        if shape.boundary.is_ring and shape.states <= _MAX_SYMMETRIC_STATES:
            self._renamings = [source for source, _ in symmetries(shape.states, shape.width, mirror=True)]
        else:
            self._renamings = [list(range(request.entries))]

    @property
    def finished(self) -> bool:
        return not self._cubes

    def attempt(self, known: set[bytes]) -> list[bytes]:
        """Search one cube. A single new rule keeps a sample varied, as a cube's solutions are much alike."""
        table = self._built()
        exhaustive = self.context.exhaustive
        cube = self.take_one(self._cubes, in_order=exhaustive)
        chosen = [table.output[entry][state] for entry, state in zip(self._split_order, cube, strict=False)]
        most = _LISTED_AT_ONCE if exhaustive else _TRIED_AT_ONCE
        given = [table.true, *self._guards.values(), *chosen]
        outcome = solve(table, self.rng.getrandbits(30), self._budget, most, given)
        checking = len(outcome.tables) * len(table.output) * effort.A_CHECKED_ENTRY
        self.effort += outcome.effort + checking + len(table.model.proto.constraints) * effort.A_LOADED_CONSTRAINT
        good = [
            each for each in outcome.tables if each in known or self._passes(table, rule_for(self.request.shape, each))
        ]
        new = [each for each in good if each not in known]
        taken = new if exhaustive else new[:1]
        # A cube that gave nothing is tried again, and one that may hold more is split by its next entry.
        if not outcome.complete and not good:
            self._cubes.append(cube)
            if not outcome.tables:
                self._budget *= 2
        elif not outcome.complete or len(taken) < len(new):
            if len(cube) == len(self._split_order):
                self._cubes.append(cube)
            else:
                self._cubes += [(*cube, state) for state in reversed(range(table.states))]
        return taken

    def conflict(self) -> list[Message]:
        """After a search that found nothing: constraints that clash, with any that are not needed left out."""
        needed = list(self._guards)
        try:
            for label in reversed(self._guards):
                others = [self._guards[other] for other in needed if other != label]
                outcome = solve(self._built(), 0, _CONFLICT_BUDGET, given=others)
                if outcome.complete and not outcome.tables:
                    needed.remove(label)
        except UndecidedError:
            pass  # The proof stands, with a longer list.
        return needed

    def _built(self) -> TableModel:
        if self._table is None:
            shape = self.request.shape
            self._table = TableModel(shape.states, shape.width, self.deadline.check, exact=True)
            self._require_request(self._table)
        return self._table

    def _guard(self, label: Message) -> list[IntVar]:
        """Each constraint has a switch, so that a conflict can be narrowed down."""
        if label not in self._guards:
            self._guards[label] = self._built().new_bool()
        return [self._guards[label]]

    def _require_request(self, table: TableModel) -> None:
        request, states, width = self.request, table.states, table.width
        if request.strategy == "I":
            table.require_first_strategy(self._guard(request.strategy_label))
        elif request.strategy == "II":
            table.require_second_strategy(self._guard(request.strategy_label))
        elif request.strategy == "III":
            table.require_third_strategy(self._guard(request.strategy_label))
        for n in request.reversible_sizes:
            if request.shape.boundary.is_ring:
                # Constant rows need different images.
                table.require_all_different([request.wiring(1).all_entries()[0]], self._guard(size_label(n)))
            if n is None or n >= width:
                table.require_balance(self._guard(size_label(n)))
        for fix in request.fixes:
            table.require_outputs(fix.entries, fix.state, self._guard(fix.label))
        for label, equation in equations_of(request):
            table.require_sum(*equation, self._guard(label))
        for cell in range(width):
            if request.uses_all_cells:
                table.require_changes(cell, 1, self._guard(USES_ALL_CELLS))
            if request.min_sensitivity:
                changes = changes_for(request.min_sensitivity, states, width)
                table.require_changes(cell, changes, self._guard(request.sensitivity_label))

    def _passes(self, table: TableModel, rule: Rule) -> bool:
        """Whether the candidate meets the constraints that are added lazily. If not, rule it out."""
        self.deadline.check()
        request = self.request
        for n in request.reversible_sizes:
            if found := self._collision(rule, n):
                self._cut(table, size_label(n), entry_pairs(*found))
                return False
        if request.nonlinear and (form := linear_form(rule.table, rule.states, rule.width)):
            table.forbid_relabellings(form, self._guard(NONLINEAR))
            return False
        for n in request.irreversible_at:
            if not self._collision(rule, n):
                table.forbid_relabellings(rule.table, self._guard(irreversible_label(n)))
                return False
        if not self.sifted([rule.table], reversible=True):
            table.forbid_table(rule.table, self._guard(listed(late_labels(request))))
            return False
        return True

    def _collision(self, rule: Rule, n: int | None) -> tuple[Automaton, Collision] | None:
        """A collision that refutes size n, or every size. The smaller its ring, the more tables it rules out."""
        boundary = str(self.request.shape.boundary)
        if n is None:
            n = self._first_failure(automaton_of(rule, 1, boundary))
            if n is None:
                return None
        automaton = automaton_of(rule, n, boundary)
        collision = pair.find_collision(automaton, self.deadline)
        if collision is None:
            return None
        if automaton.is_uniform_ring:
            for size in _SMALL_RINGS:
                if size < n and n % size == 0:
                    ring = automaton.resized(size)
                    if smaller := pair.find_collision(ring, self.deadline):
                        return ring, smaller
        return automaton, collision

    def _first_failure(self, automaton: Automaton) -> int | None:
        """The least size at which it is irreversible, or None if there is none."""
        spectrum = pair.spectrum_of(automaton, self.deadline)
        # Past this size the spectrum shows nothing new.
        last = spectrum.regular_from + max((*(spectrum.divisors or ()), spectrum.period or 1))
        return next((size for size in range(1, last + 1) if size not in spectrum), None)

    def _cut(self, table: TableModel, label: Message, pairs: set[tuple[int, int]]) -> None:
        """Rule out every table in which each of these pairs of entries agrees, since it has the same collision."""
        for renamed in self._renamings:
            cut = frozenset((min(renamed[r], renamed[s]), max(renamed[r], renamed[s])) for r, s in pairs if r != s)
            if (label, cut) not in self._cuts:
                self._cuts.add((label, cut))
                table.forbid_agreement(sorted(cut), self._guard(label))
