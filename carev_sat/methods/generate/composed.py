"""CP-SAT builds a rule from rules of width 2, whose pair graphs are tiny. A composition of bijections is one."""

from carev_sat.methods.generate.certified import CertifiedSearch, RingProof
from encoders.cpsat.table import TableModel

_BUDGET_FOR_A_FACTOR = 0.5
# The whole rule is asked for this share of the sensitivity that each factor is asked for.
_AMBITION_OF_THE_WHOLE = 0.7
_RANK_COUNTS = (3, 3, 4)


class Search(CertifiedSearch):
    """Solves for one factor at a time. The last factor's variables, rearranged, are the rule's entries."""

    def find(self) -> bytes | None:
        request = self.request
        # A rule of Strategy III is one factor, and a cell that it ignores.
        is_third = request.strategy == "III"
        count = 1 if is_third else request.shape.width - 1
        proofs = self.ring_proofs(count)
        if proofs is None:
            return None
        so_far = None
        for index, proof in enumerate(proofs):
            factor = self._ring_factor(proof) if request.shape.boundary.is_ring else self._open_factor(index)
            if is_third:
                whole = factor.ignoring_a_last_cell()
            elif so_far:
                whole = factor.after(so_far)
            else:
                whole = factor
            if index < count - 1:
                self.require_mixing(factor, max(self.ambition(), request.min_sensitivity * self.rng.random()))
            else:
                self.require_mixing(factor, self.ambition())
                self.require_request(whole, 0 if is_third else self.ambition() * _AMBITION_OF_THE_WHOLE)
            so_far = self.solved(whole, _BUDGET_FOR_A_FACTOR)
            if so_far is None:
                break
        return so_far

    def _ring_factor(self, proof: RingProof) -> TableModel:
        """A permutation in one of its two cells, which is reversible on the rings that the proof allows."""
        strategy = self.request.strategy
        if strategy not in ("I", "II"):
            strategy = self.rng.choice(["I", "II"])
        factor = self.new_table(2, strategy)
        self.require_ring_proof(factor, self.rng.choice(_RANK_COUNTS), proof)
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
