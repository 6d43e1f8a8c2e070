"""Every size at once."""

from dataclasses import replace

from carev_sat.engines.interface import Options
from carev_sat.engines.pair import decide as pair
from carev_sat.model.automaton import Automaton
from carev_sat.model.reading import AnyRuleLike, Reading, read_rule
from carev_sat.results.spectrum import Spectrum
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError

# Up to here, the pair graph is done before python-flint has loaded.
_SMALL_VERTICES = 64


def spectrum(
    rule: AnyRuleLike,
    *,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
) -> Spectrum:
    """The sizes at which `rule` is reversible, proved from its pair graph or by algebra.

    What is out of reach, or of time, raises `UndecidedError`.
    """
    reading, deadline = read_rule(rule, form, states, width, left, None, boundary), Deadline(timeout)
    return replace(_spectrum(reading, boundary, deadline), _reading=reading)


def _spectrum(reading: Reading, boundary: str, deadline: Deadline) -> Spectrum:
    if reading.map.own_size or not (automaton := Automaton.of(reading, 1, boundary)).is_local:
        raise InputError("a spectrum is for one rule that all cells follow; use verify, with -n 1..40 for many sizes")
    deadline.check()
    if not automaton.has_tables(_SMALL_VERTICES) and automaton.affine_rules:
        from carev_sat.engines.algebra.spectrum import spectrum_of

        try:
            return spectrum_of(automaton, deadline)
        except UndecidedError:
            if deadline.passed or not automaton.has_tables(pair.MAX_VERTICES):
                raise
    try:
        pair.cost(automaton, Options())
    except InputError as refusal:
        cause = str(refusal).partition(";")[0]
        raise InputError(f"the rule is not affine, and {cause}; use verify, with -n 1..40 for many sizes") from None
    return pair.spectrum_of(automaton, deadline)
