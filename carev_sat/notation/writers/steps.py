"""Writing several maps in turn, and the halves of a staggered update."""

from __future__ import annotations

from typing import Any

from carev_sat.model.maps.half_update import HalfUpdate
from carev_sat.model.maps.steps import StepsMap
from carev_sat.notation import sequence
from carev_sat.notation.writers.base import Writer
from carev_sat.runtime.display import shortened

_STEPS_DESCRIBED = 3


class StepsWriter(Writer[StepsMap]):
    def text(self) -> str:
        return sequence.write([self.writer_for(step).standalone_text() for step in self.map.steps], self.map.rounds)

    def description(self) -> str:
        first_steps = map(self.writer_for, self.map.steps[:_STEPS_DESCRIBED])
        shown = [shortened(step.description_as_a_step(), 120) for step in first_steps]
        hidden = len(self.map.steps) - len(shown)
        if hidden:
            shown.append("1 more step" if hidden == 1 else f"{hidden:,} more steps")
        description = ", then ".join(shown)
        if self.map.rounds > 1:
            description += f", for {self.map.rounds:,} rounds"
        return description

    def json(self) -> dict[str, Any]:
        steps = [self.writer_for(step).json() for step in self.map.steps]
        return super().json() | {"steps": steps, "rounds": self.map.rounds}


class HalfUpdateWriter(Writer[HalfUpdate]):
    def text(self) -> str:
        return sequence.with_options(self.writer_for(self.map.whole).standalone_text(), self._cells)

    def description(self) -> str:
        return f"{self.writer_for(self.map.whole).description()} on the {self._cells}"

    def json(self) -> dict[str, Any]:
        update = ("even", "odd")[self.map.parity]
        return super().json() | {"update": update, "of": self.writer_for(self.map.whole).json()}

    @property
    def _cells(self) -> str:
        return (sequence.EVEN, sequence.ODD)[self.map.parity]
