"""Every size at once."""

from carev_sat.engines.pair.decide import spectrum_of
from carev_sat.model.rule import Cells, RuleLike, single_rule
from carev_sat.results.spectrum import Spectrum
from carev_sat.runtime.deadline import Deadline


def spectrum(rule: RuleLike | Cells, *, boundary: str = "periodic", timeout: float | None = None) -> Spectrum:
    """The sizes at which `rule` is reversible, proved from its pair graph. Out of time raises `UndecidedError`."""
    return spectrum_of(single_rule(rule, "a spectrum", "use verify -n 1..40"), boundary, Deadline(timeout))
