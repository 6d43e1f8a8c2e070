"""Writing a shift register."""

from typing import Any

from carev_sat.model.maps.register import RegisterMap
from carev_sat.notation.writers.base import Writer
from carev_sat.runtime.display import shortened


class RegisterWriter(Writer[RegisterMap]):
    def text(self) -> str:
        if self.map.length is None:
            return f"feedback: {self.map.written}"
        return f"feedback: x{self.map.length} = {self.map.written}"

    def formula_text(self) -> str:
        return self.text()

    def description(self) -> str:
        return f"register with the feedback {shortened(self.map.written, 80)} ({self.map.states} states)"

    def json(self) -> dict[str, Any]:
        return super().json() | {"feedback": self.map.written}
