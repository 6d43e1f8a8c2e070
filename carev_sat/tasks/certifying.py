"""Writing the certificate that `verify` or `spectrum` is asked for."""

from collections.abc import Iterator
from contextlib import contextmanager

from carev_sat.certificates import checker, writing
from carev_sat.model.automaton import Automaton
from carev_sat.results.spectrum import Spectrum
from carev_sat.results.verdict import Verdict
from carev_sat.rules.reading import held
from carev_sat.runtime import output
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, UndecidedError


@contextmanager
def certificate_file(automaton: Automaton, path: output.FilePath, is_a_spectrum: bool) -> Iterator[output.Write]:
    """Open the file first, so that a bad path, or a map that has no certificate, is refused before any work."""
    writing.refuse_unless_certifiable(automaton, path, is_a_spectrum)
    try:
        with output.writing(path) as write:
            yield write
    except checker.NotACertificate as error:
        raise UndecidedError(f"no certificate is written, as {error}") from None


def of_a_verdict(automaton: Automaton, verdict: Verdict, path: output.FilePath, deadline: Deadline) -> bytes:
    """The checked text of the certificate for one size."""
    if writing.is_for_coq(path):
        return _of_a_verdict_for_coq(automaton, verdict, path, deadline)
    failing_index = None
    if verdict.failing_step:
        failing_index = verdict.failing_step.number - 1
    content = writing.of_a_verdict(automaton, bool(verdict), failing_index, deadline)
    return writing.checked_text(content, deadline)


def _of_a_verdict_for_coq(automaton: Automaton, verdict: Verdict, path: output.FilePath, deadline: Deadline) -> bytes:
    """Coq is given the evidence for the whole spectrum, and derives the one size from that."""
    from carev_sat.engines.pair.decide import spectrum_of

    sizes = spectrum_of(automaton.resized(1), deadline)
    if (automaton.n in sizes) != verdict.reversible:
        raise FaultError(f"the verdict at n = {automaton.n} is not that of the spectrum, for {held(automaton.map)}")
    return of_a_spectrum(automaton, sizes, path, deadline, {"n": automaton.n, "reversible": verdict.reversible})


def of_a_spectrum(
    automaton: Automaton,
    sizes: Spectrum,
    path: output.FilePath,
    deadline: Deadline,
    size: writing.Content | None = None,
) -> bytes:
    """The checked text of the certificate for all sizes. With `size`, Coq's theorem is that claim alone."""
    content = writing.of_a_spectrum(automaton, sizes, deadline)
    text = writing.checked_text(content, deadline)
    if not writing.is_for_coq(path):
        return text
    from carev_sat.certificates.coq import coq_text

    return coq_text(content, size).encode()
