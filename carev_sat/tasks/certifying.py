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
    """A map with no certificate, or a bad path, is refused before any work."""
    writing.refuse_unless_certifiable(automaton, path, is_a_spectrum)
    try:
        with output.writing(path) as write:
            yield write
    except checker.NotACertificate as error:
        raise UndecidedError(f"no certificate is written, as {error}") from None


def of_a_verdict(automaton: Automaton, verdict: Verdict, path: output.FilePath, deadline: Deadline) -> bytes:
    if not writing.is_for_coq(path):
        failing = verdict.failing_step and verdict.failing_step.number - 1
        return writing.checked_text(writing.of_a_verdict(automaton, bool(verdict), failing, deadline), deadline)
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
    """With `size`, Coq's theorem is that claim alone."""
    content = writing.of_a_spectrum(automaton, sizes, deadline)
    text = writing.checked_text(content, deadline)
    if not writing.is_for_coq(path):
        return text
    from carev_sat.certificates.coq import coq_text

    return coq_text(content, size).encode()
