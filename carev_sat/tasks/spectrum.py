"""Every size at once."""

from dataclasses import replace

from carev_sat.engines.interface import Options
from carev_sat.engines.pair import decide as pair
from carev_sat.engines.registry import ask_best
from carev_sat.model.automaton import Automaton
from carev_sat.notation.boundaries import parse_boundary
from carev_sat.notation.sizes import Size, parse_shape
from carev_sat.results.spectrum import SizePattern, Spectrum, common_pattern
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import AnyRuleLike, Reading, held, read_rule
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_STATES
from carev_sat.runtime.messages import option
from carev_sat.runtime.output import FilePath

# Up to here, the pair graph is done before python-flint has loaded.
_SMALL_VERTICES = 64
# A map is placed on so many of its shortest lattices, to have whole blocks whatever their offset.
_LONG_ENOUGH = 2
_VERIFY_INSTEAD = "use verify, with " + option("-n", "1..40") + " for many sizes"


def spectrum(
    rule: AnyRuleLike,
    *,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
    strip: Size | None = None,
    certificate: FilePath | None = None,
) -> Spectrum:
    """Find every size at which a rule is reversible.

    Args:
        rule: A rule in any form, as text, a number or an object.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        timeout: The most seconds to spend.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.
        strip: For a rule on a grid, the lengths of all sides but the one that varies.
        certificate: A path for a certificate: JSON, or a Coq file if it ends in `.v`.

    Returns:
        The sizes, as an exact pattern with its exceptions.

    Raises:
        InputError: The input is malformed or past a limit.
        UndecidedError: The pattern is out of reach, or time ran out.

    Examples:
        >>> from carev_sat import spectrum
        >>> spectrum(45).sentence
        'iff n is odd'
        >>> 10**18 + 1 in spectrum(45)
        True
    """
    sides: tuple[int, ...] = ()
    shape = None
    if strip is not None:
        sides = parse_shape(strip)
        shape = (*sides, 1)
    deadline = Deadline(timeout)
    reading = read_rule(rule, form, states, width, left, shape, boundary, rounds, update)
    automaton, multiple_of = _on_a_short_lattice(reading, sides, boundary)
    if certificate is None:
        return replace(_spectrum(automaton, multiple_of, deadline), rule=reading.rule, strip=sides, _reading=reading)
    from carev_sat.tasks import certifying

    with certifying.certificate_file(automaton, certificate, is_a_spectrum=True) as write:
        found = _spectrum(automaton, multiple_of, deadline)
        write(certifying.of_a_spectrum(automaton, found, certificate, deadline))
    return replace(found, rule=reading.rule, _reading=reading)


def _on_a_short_lattice(reading: Reading, sides: tuple[int, ...], boundary: str) -> tuple[Automaton, int]:
    """The map on some lattice that suits it, and the number that all its sizes must be multiples of."""
    fit = reading.map.fit
    if fit.dimensions == 1 and sides:
        raise InputError(option("--strip") + " is for a grid's rule, and this one is for a line", mend="leave it out")
    if len(sides) != fit.dimensions - 1:
        example = "x".join(["5"] * (fit.dimensions - 1))
        raise InputError(
            "no method decides a grid's rule at every size (Kari, 1990)",
            mend="fix all its sides but the last, as in " + option("--strip", example),
        )
    multiple_of = fit.size_multiple(parse_boundary(boundary, reading.map.states))
    if multiple_of is None:
        raise InputError("a spectrum is for one rule that all cells follow", mend=_VERIFY_INSTEAD)
    return automaton_of(reading, (*sides, multiple_of * _LONG_ENOUGH), boundary), multiple_of


def _spectrum(automaton: Automaton, multiple_of: int, deadline: Deadline) -> Spectrum:
    if not automaton.steps and multiple_of == 1:
        return _of_one_map(automaton, deadline)
    # A composition is reversible, one-to-one or onto just where each step is.
    different_steps = dict.fromkeys(automaton.steps or [automaton])
    found = [_of_one_map(step, deadline) for step in different_steps]
    return Spectrum(
        **vars(common_pattern(found, multiple_of)),
        rule=held(automaton.map),
        boundary=str(automaton.boundary),
        injective=all(each.injective for each in found),
        surjective=all(each.surjective for each in found),
        multiple_of=multiple_of,
    )


def _of_one_map(automaton: Automaton, deadline: Deadline) -> Spectrum:
    """The spectrum of a map with no steps, by the first method that it has the view for."""
    if automaton.stencil:
        return _of_a_strip(automaton, deadline)
    core = automaton.closed_forms.core
    if core:
        return _of_blocks(automaton, len(core.cells), deadline)
    if automaton.period > 1:
        from carev_sat.engines.pair.periodic import periodic_spectrum

        return periodic_spectrum(automaton, deadline)
    return _of_a_uniform_rule(automaton.resized(1), deadline)


def _of_a_uniform_rule(automaton: Automaton, deadline: Deadline) -> Spectrum:
    """By algebra for a large affine rule, and otherwise by the pair graph."""
    deadline.check()
    if not automaton.has_tables(_SMALL_VERTICES) and automaton.affine_rules:
        from carev_sat.engines.algebra.spectrum import spectrum_of

        try:
            return spectrum_of(automaton, deadline)
        except UndecidedError:
            # Where algebra gives up with time to spare, the pair graph may stand in.
            if deadline.passed or not automaton.has_tables(pair.MAX_VERTICES):
                raise
    try:
        # An engine's estimate refuses what it cannot take.
        pair.cost(automaton, Options())
    except InputError as refusal:
        raise InputError("the rule is not affine, and " + refusal.complaint, mend=_VERIFY_INSTEAD) from None
    return pair.spectrum_of(automaton, deadline)


def _of_a_strip(automaton: Automaton, deadline: Deadline) -> Spectrum:
    """For a grid with all sides fixed but the last, or for tracks. Each column can be taken as one large cell."""
    from carev_sat.engines.reductions.large_cells import as_large_cells

    if automaton.affine_rules:
        from carev_sat.engines.algebra.grids import strip_spectrum

        return strip_spectrum(automaton, deadline)
    line = as_large_cells(automaton)
    if line is None:
        raise InputError(
            f"the rule is not affine, and a column of the strip passes the limit of {MAX_STATES} states, or its table "
            "that of 2^16 entries",
            mend="use verify, with " + option("-n", "5x1..40") + " for many lengths",
        )
    return replace(_of_one_map(line.automaton, deadline), boundary=str(automaton.boundary))


def _of_blocks(automaton: Automaton, block_size: int, deadline: Deadline) -> Spectrum:
    """All lattices that hold a whole block have the same verdict.

    The shortest lattice may be an exception: with an offset and open ends, no block fits into it.
    """

    def is_reversible(n: int) -> bool:
        _, answer = ask_best(automaton.resized(n), deadline)
        if answer.reversible is None:
            raise UndecidedError(answer.reason or "")
        return answer.reversible

    usually = is_reversible(_LONG_ENOUGH * block_size)
    exceptions: tuple[int, ...] = ()
    if is_reversible(block_size) != usually:
        exceptions = (block_size,)
    return Spectrum(
        **vars(_all_or_none(usually, exceptions, automaton.boundary.is_ring)),
        rule=held(automaton.map),
        boundary=str(automaton.boundary),
        injective=usually,
        surjective=usually,
    )


def _all_or_none(reversible: bool, exceptions: tuple[int, ...], is_ring: bool) -> SizePattern:
    """The pattern of all sizes or of none. It names the divisors that spoil a size, and with open ends a period."""
    divisors = () if reversible else (1,)
    if is_ring:
        return SizePattern(divisors, None, None, exceptions)
    residues = (0,) if reversible else ()
    return SizePattern(divisors, period=1, residues=residues, exceptions=exceptions)
