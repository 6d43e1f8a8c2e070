"""The verdict that a user gets."""

from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

from carev_sat.model.maps.base import AnyRule
from carev_sat.model.maps.kinds import describe
from carev_sat.notation.sizes import size_text
from carev_sat.results.evidence import TreeSize
from carev_sat.results.report import RuleReport, counted
from carev_sat.results.tree import Tree
from carev_sat.results.witness import Witness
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
        return f"{self.engine:<7} {self.reason or f'{VERDICT_WORDS[self.reversible]:<13}{self.seconds:.3f} s'}"


class FailingStep(NamedTuple):
    """The first step that loses information. `number` counts from 1, and `name` is how the text refers to it."""

    number: int
    name: str
    description: str


@dataclass(frozen=True)
class Verdict(RuleReport):
    """Whether `rule` is reversible on `n` cells. `reversible` is None when undecided, and `reason` says why."""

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
            raise UndecidedError(f"the verdict is undecided: {self.reason}")
        return self.reversible

    def explain(self) -> str:
        """The reason in the paper's terms."""
        from carev_sat.results.explanation import explanation

        return explanation(self.rule, self.n, self.reversible, self.tree)

    def to_json(self) -> dict[str, Any]:
        fields = self.rule.to_json() | {
            "n": self.n,
            "boundary": self.boundary,
            "reversible": self.reversible,
            "engine": self.engine,
            "tree": self.tree and self.tree.to_json(),
            "witness": self.witness and self.witness.to_json(),
            "evidence": self.evidence,
            **self._how_it_was_read(),
        }
        if self.failing_step:
            fields |= {"failing_step": self.failing_step.number, "fails_in": self.failing_step.name}
        if self.checks:
            fields["checks"] = [asdict(check) for check in self.checks]
        if self.reason:
            fields["reason"] = self.reason
        return fields

    def __str__(self) -> str:
        lines = [describe(self.rule), f"{VERDICT_WORDS[self.reversible]} {place(self.n, self.boundary)}"]
        if self.reason:
            lines[-1] += f": {self.reason}"
        lines.append(f"engine: {self.engine}")
        if self.evidence or self.tree:
            lines[-1] += f", {self.evidence or (self.tree and TreeSize(self.tree.nodes, self.tree.last_level))}"
        if self.failing_step:
            lines.append(f"{self.failing_step.name} loses information: {self.failing_step.description}")
        if self.witness:
            lines.append("collision: two different rows with one image")
            lines += [f"  {name:<6}{getattr(self.witness, name)}" for name in ("a", "b")]
            if steps := self.witness.merged_after:
                lines.append(f"  after {counted(steps, 'step')} both are {self.witness.image}")
            else:
                lines.append(f"  image {self.witness.image}")
            if self.witness.orphan:
                lines += ["orphan: a row with no predecessor", f"        {self.witness.orphan}"]
        if self.checks:
            lines += ["cross-check:", *(f"  {check}" for check in self.checks)]
        return "\n".join(lines)


def place(n: int, boundary: str) -> str:
    cells = f"{size_text(n)} cell{'' if n == 1 else 's'}"
    return f"on a ring of {cells}" if boundary == "periodic" else f"on {cells}, boundary {boundary}"
