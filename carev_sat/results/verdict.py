"""The verdict that a user gets."""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from carev_sat.model.rows.configuration import Configuration, in_hex, lined
from carev_sat.results.evidence import TreeSize
from carev_sat.results.report import RuleReport, counted, side_by_side
from carev_sat.results.tree import Tree
from carev_sat.results.witness import Witness
from carev_sat.rules.base import AnyRule, describe
from carev_sat.runtime.errors import UndecidedError

VERDICT_WORDS = {True: "reversible", False: "irreversible", None: "undecided"}


@dataclass(frozen=True)
class Check:
    """One engine's part in a cross-check. `reason` says why it was skipped or undecided."""

    engine: str
    reversible: bool | None
    seconds: float
    reason: str | None = None

    def __str__(self) -> str:
        if self.reason:
            return f"{self.engine:<7} {self.reason}"
        return f"{self.engine:<7} {VERDICT_WORDS[self.reversible]:<13}{self.seconds:.3f} s"


class FailingStep(NamedTuple):
    """The first step that loses information. `number` counts from 1, and `name` is how the text refers to it."""

    number: int
    name: str
    description: str


@dataclass(frozen=True)
class Verdict(RuleReport):
    """The answer of `verify`. It is true iff the rule is reversible.

    Attributes:
        rule: The map.
        boundary: The boundary.
        n: The number of cells, or a grid's shape.
        reversible: None when undecided.
        engine: The engine that decided.
        tree: The reachability tree, if that was the engine.
        witness: For an irreversible rule, a collision.
        checks: With `cross_check`, each engine's answer.
        reason: Why it is undecided.
        evidence: For a reversible rule, the check that the engine ran.
        failing_step: Of a map of steps, the one that is irreversible.

    Raises:
        UndecidedError: The truth of an undecided verdict is tested.

    Examples:
        >>> from carev_sat import verify
        >>> verdict = verify(45, 7)
        >>> bool(verdict), verdict.engine
        (True, 'tree')
    """

    rule: AnyRule
    n: int
    boundary: str
    reversible: bool | None
    engine: str
    tree: Tree | None = None
    witness: Witness | None = None
    checks: tuple[Check, ...] = ()
    reason: str | None = None
    evidence: str | None = None
    failing_step: FailingStep | None = None

    def __bool__(self) -> bool:
        if self.reversible is None:
            raise UndecidedError(f"there is no verdict: {self.reason}")
        return self.reversible

    def explain(self) -> str:
        """The reason in the paper's terms."""
        from carev_sat.results.explanation import explanation

        return explanation(self.rule, self.n, self.reversible, self.tree)

    def to_json(self) -> dict[str, Any]:
        fields: dict[str, Any] = self.rule.to_json() | {
            **self._size_json(self.n),
            "boundary": self.boundary,
            "reversible": self.reversible,
            "engine": self.engine,
            "tree": self.tree.to_json() if self.tree else None,
            "witness": self.witness.to_json() if self.witness else None,
            "evidence": self.evidence,
            **self._how_it_was_read(),
        }
        if self.failing_step:
            fields |= {"failing_step": self.failing_step.number, "fails_in": self.failing_step.name}
        if self.witness and self._setting and self._setting.lattice.word_names:
            fields["witness"]["hex"] = self._rows_in_hex(self.witness)
        if self.checks:
            fields["checks"] = [asdict(check) for check in self.checks]
        if self.reason:
            fields["reason"] = self.reason
        return fields

    def _rows_in_hex(self, witness: Witness) -> dict[str, str | None]:
        return {
            name: None if row is None else self._row_text(row)
            for name, row in witness._rows().items()
            if name != "orphan"
        }

    def _row_text(self, row: Configuration) -> str:
        """Returns the row as its digits, or in hex if the lattice is made of words."""
        if not (self._setting and self._setting.lattice.word_names):
            return str(row)
        return in_hex(lined(row.cells(), self._setting.lattice.line))

    def __str__(self) -> str:
        lines = [describe(self.rule), f"{VERDICT_WORDS[self.reversible]} {self._place()}"]
        if self.reason:
            lines[-1] += f": {self.reason}"
        lines.append(self._engine_line())
        if self.failing_step:
            lines.append(f"{self.failing_step.name} loses information: {self.failing_step.description}")
        if self.witness:
            lines += self._witness_lines(self.witness)
        if self.checks:
            lines += ["cross-check:", *(f"  {check}" for check in self.checks)]
        return "\n".join(lines)

    def _engine_line(self) -> str:
        if self.evidence:
            return f"engine: {self.engine}, {self.evidence}"
        if self.tree:
            return f"engine: {self.engine}, {TreeSize(self.tree.nodes, self.tree.last_level)}"
        return f"engine: {self.engine}"

    def _witness_lines(self, witness: Witness) -> list[str]:
        rows = witness.a, witness.b, witness.image
        a, b, image = map(self._row_text, rows)
        lines = ["collision: two different rows with one image", f"  a     {a}", f"  b     {b}"]
        if witness.merged_after:
            lines.append(f"  after {counted(witness.merged_after, 'step')} both are {image}")
        else:
            lines.append(f"  image {image}")
        if self._is_a_small_grid():
            lines += ["  as grids: a, b and the image", *side_by_side(map(str, rows))]
        if witness.orphan:
            lines += ["orphan: a row with no predecessor", f"        {witness.orphan}"]
        return lines
