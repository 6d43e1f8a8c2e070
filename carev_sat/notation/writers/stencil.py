"""Writing a rule on a grid, or on tracks."""

from typing import Any

from carev_sat.model.maps.stencil import StencilMap
from carev_sat.notation.writers.base import Writer
from carev_sat.runtime.display import shortened


class StencilWriter(Writer[StencilMap]):
    def text(self) -> str:
        return self.map.stencil.written

    def formula_text(self) -> str:
        return self.text()

    def description(self) -> str:
        stencil = self.map.stencil
        shape = [f"{stencil.states} states"]
        if stencil.tracks > 1:
            shape.append(f"{stencil.tracks} tracks")
        if stencil.dimensions > 1:
            shape.append(f"{stencil.dimensions} dimensions")
        return f"rule {shortened(self.text().removeprefix('polynomial: '), 100)} ({', '.join(shape)})"

    def json(self) -> dict[str, Any]:
        from carev_sat.notation.forms import polynomial

        stencil = self.map.stencil
        fields = super().json() | {"formula": self.text(), "dimensions": stencil.dimensions, "tracks": stencil.tracks}
        if stencil.weights and len(stencil.weights) == 1:
            fields["terms"] = polynomial.terms_of(stencil.weights[0])
        return fields
