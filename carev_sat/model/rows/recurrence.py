"""A row whose period is too long for blocks, given by a linear recurrence."""

from dataclasses import dataclass
from operator import mul
from typing import Any

from carev_sat.mathematics.residues import Residues
from carev_sat.model.rows.cells import Row, as_row, spell
from carev_sat.model.rows.configuration import Configuration, check_spellable
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_STATES


@dataclass(frozen=True, repr=False)
class Recurrence(Configuration):
    """After the m cells of `start`, cell i + m is Σ `weights[j]`·(cell i + j), mod `states`."""

    start: tuple[int, ...]
    weights: tuple[int, ...]
    states: int
    length: int

    @property
    def size(self) -> int:
        return self.length

    @property
    def blocks(self) -> tuple[tuple[str, int], ...]:
        raise InputError("this row has no short period, so it is a recurrence", mend="see its to_json()")

    def cells(self) -> Any:
        check_spellable(self.length)
        return self.stretch(0, self.length, Deadline())

    def stretch(self, first: int, count: int, deadline: Deadline) -> Row:
        """`count` cells from the cell `first` on, which may lie very far along."""
        cells, order = list(self.start), len(self.start)
        if first:
            # The coefficients of t^first, mod the characteristic polynomial, give a far cell from the opening ones.
            monic = [-weight % self.states for weight in self.weights] + [1]
            jump = Residues(monic, self.states, deadline).power_of_t(first, deadline)
            opening = self.stretch(0, 2 * order, deadline)
            cells = [sum(map(mul, jump, opening[cell : cell + order])) % self.states for cell in range(order)]
        taps = [(back - order, weight) for back, weight in enumerate(self.weights) if weight]
        while len(cells) < count:
            deadline.check()
            cells.append(sum([cells[back] * weight for back, weight in taps]) % self.states)
        return as_row(cells[:count], self.states)

    def to_json(self) -> Any:
        start = spell(bytes(self.start)) if self.states <= MAX_STATES else list(self.start)
        return {"start": start, "recurrence": list(self.weights), "size": self.length}

    def __str__(self) -> str:
        order = len(self.start)
        terms = []
        for j, weight in enumerate(self.weights):
            if weight == 1:
                terms.append(f"x[i-{order - j}]")
            elif weight:
                terms.append(f"{weight}*x[i-{order - j}]")
        return f"{spell(as_row(self.start, self.states))}, then x[i] = {' + '.join(terms) or 0}"
