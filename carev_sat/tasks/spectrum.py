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
from carev_sat.runtime.output import FilePath

# Up to here, the pair graph is done before python-flint has loaded.
_SMALL_VERTICES = 64
# A map is placed on so many of its shortest lattices, to have whole blocks whatever their offset.
_LONG_ENOUGH = 2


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
    sides, deadline = () if strip is None else parse_shape(strip), Deadline(timeout)
    reading = read_rule(rule, form, states, width, left, (*sides, 1) if sides else None, boundary, rounds, update)
    automaton, multiple_of = _on_a_short_lattice(reading, sides, boundary)
    if certificate is None:
        return replace(_spectrum(automaton, multiple_of, deadline), rule=reading.rule, strip=sides, _reading=reading)
    from carev_sat.tasks import certifying

    with certifying.certificate_file(automaton, certificate, is_a_spectrum=True) as write:
        found = _spectrum(automaton, multiple_of, deadline)
        write(certifying.of_a_spectrum(automaton, found, certificate, deadline))
    return replace(found, rule=reading.rule, _reading=reading)


def _on_a_short_lattice(reading: Reading, sides: tuple[int, ...], boundary: str) -> tuple[Automaton, int]:
    """With the number that its sizes must be multiples of."""
    if (needed := reading.map.fit.dimensions - 1) != len(sides):
        if not needed:
            raise InputError("--strip is for a grid's rule, and this one is for a line; leave it out")
        raise InputError(
            "no method decides a grid's rule at every size (Kari, 1990); fix all its sides but the last, as in "
            f"--strip {'x'.join('5' * needed)}"
        )
    multiple_of = reading.map.fit.size_multiple(parse_boundary(boundary, reading.map.states))
    if multiple_of is None:
        raise InputError("a spectrum is for one rule that all cells follow; use verify, with -n 1..40 for many sizes")
    return automaton_of(reading, (*sides, multiple_of * _LONG_ENOUGH), boundary), multiple_of


def _spectrum(automaton: Automaton, multiple_of: int, deadline: Deadline) -> Spectrum:
    if not automaton.steps and multiple_of == 1:
        return _of_one_map(automaton, deadline)
    # A composition is reversible, one-to-one or onto just where each step is.
    found = [_of_one_map(step, deadline) for step in dict.fromkeys(automaton.steps or [automaton])]
    return Spectrum(
        **vars(common_pattern(found, multiple_of)),
        rule=held(automaton.map),
        boundary=str(automaton.boundary),
        injective=all(each.injective for each in found),
        surjective=all(each.surjective for each in found),
        multiple_of=multiple_of,
    )


def _of_one_map(automaton: Automaton, deadline: Deadline) -> Spectrum:
    if automaton.stencil:
        return _of_a_strip(automaton, deadline)
    if core := automaton.closed_forms.core:
        return _of_blocks(automaton, len(core.cells), deadline)
    if automaton.period > 1:
        from carev_sat.engines.pair.periodic import periodic_spectrum

        return periodic_spectrum(automaton, deadline)
    automaton = automaton.resized(1)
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


def _of_a_strip(automaton: Automaton, deadline: Deadline) -> Spectrum:
    from carev_sat.engines.reductions.large_cells import as_large_cells

    if automaton.affine_rules:
        from carev_sat.engines.algebra.grids import strip_spectrum

        return strip_spectrum(automaton, deadline)
    if (line := as_large_cells(automaton)) is None:
        raise InputError(
            f"the rule is not affine, and a column of the strip passes the limit of {MAX_STATES} states, or its table "
            "that of 2^16 entries; use verify, with -n 5x1..40 for many lengths"
        )
    return replace(_of_one_map(line.automaton, deadline), boundary=str(automaton.boundary))


def _of_blocks(automaton: Automaton, size: int, deadline: Deadline) -> Spectrum:
    """Every lattice with a whole block has one verdict. With an offset and open ends, the shortest has none."""

    def is_reversible(n: int) -> bool:
        _, answer = ask_best(automaton.resized(n), deadline)
        if answer.reversible is None:
            raise UndecidedError(answer.reason or "")
        return answer.reversible

    usual = is_reversible(2 * size)
    exceptions = () if is_reversible(size) == usual else (size,)
    pattern = SizePattern(() if usual else (1,), None, None, exceptions)
    if not automaton.boundary.is_ring:
        pattern = replace(pattern, period=1, residues=(0,) if usual else ())
    return Spectrum(
        **vars(pattern), rule=held(automaton.map), boundary=str(automaton.boundary), injective=usual, surjective=usual
    )
