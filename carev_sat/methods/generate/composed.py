"""CP-SAT builds a rule from rules of width 2, whose pair graphs are tiny. A composition of bijections is one."""

from carev_sat.methods.generate.certified import CertifiedSearch
from encoders.cpsat.table import TableModel


class Search(CertifiedSearch):
    """Solves for one factor at a time. The last factor's variables, rearranged, are the rule's entries."""

    def find(self) -> bytes | None:
        request, third = self.request, self.request.strategy == "III"
        count = 1 if third else request.shape.width - 1
        proofs = self.ring_proofs(count)
        inner = None
        for index, proof in enumerate(proofs or []):
            factor = self._ring_factor(*proof) if request.shape.boundary.is_ring else self._open_factor(index)
            whole = factor.ignoring_a_last_cell() if third else factor.after(inner) if inner else factor
            last = index == count - 1
            self.require_mixing(
                factor, max(self.ambition(), 0 if last else request.min_sensitivity * self.rng.random())
            )
            if last:
                self.require_request(whole, 0 if third else self.ambition() * 0.7)
            inner = self.solved(whole, 0.5)
            if inner is None:
                break
        return inner

    def _ring_factor(self, period: int, rings: set[int]) -> TableModel:
        sides = ["I", "II"]
        factor = self.new_table(2, self.request.strategy if self.request.strategy in sides else self.rng.choice(sides))
        self.require_ring_proof(factor, self.rng.choice([3, 3, 4]), period, rings)
        return factor

    def _open_factor(self, index: int) -> TableModel:
        """A permutation in its own cell, which can be undone cell by cell from a constant boundary.

        Factors that look left come first, and leave the right boundary constant for the rest.
        """
        shape = self.request.shape
        factor = self.new_table(2, "II" if index < shape.left else "I")
        if index < shape.left and shape.right:
            constant = shape.boundary.constant(1)
            factor.require_outputs(range(constant, shape.states**2, shape.states), constant)
        return factor
