"""The inverse of a rule: a local one for every ring, or that of one lattice."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, overload

from carev_sat.methods import invert as inverses
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import RING, Boundary
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map
from carev_sat.model.maps.stencil import StencilMap
from carev_sat.model.maps.updates import steps_map
from carev_sat.notation.boundaries import is_open
from carev_sat.notation.sizes import Size
from carev_sat.notation.values import Given
from carev_sat.rules.base import AnyRule, map_of
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.polynomials import as_a_polynomial
from carev_sat.rules.reading import AnyRuleLike, Reading, held, read_quietly, read_rule
from carev_sat.rules.rule import Rule
from carev_sat.rules.tabulating import as_rule, has_tables_at_hand
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import shape_text
from carev_sat.runtime.errors import ImpossibleError, InputError, UndecidedError
from carev_sat.runtime.limits import one_of
from carev_sat.tasks.spectrum import spectrum
from carev_sat.tasks.verify import verify

LANGUAGES = ("c", "python")
_INSTEAD = "`carev-sat invert -n N` and `carev-sat run --backward` work at any size where it is reversible"


@overload
def invert(rule: Rule | int, *, timeout: float | None = None) -> Rule: ...


@overload
def invert(
    rule: AnyRuleLike,
    n: Size | None = None,
    *,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
    to: str | None = None,
) -> Any: ...


def invert(
    rule: AnyRuleLike,
    n: Size | None = None,
    *,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
    to: str | None = None,
) -> Any:
    """Find the map that undoes a rule, and check it by composition.

    Args:
        rule: A rule in any form, as text, a number or an object.
        n: The lattice. Without one, the inverse is the narrowest local rule of width 2 or more, for every ring.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        timeout: The most seconds to spend.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.
        to: For code, the language of the inverse: `"c"` or `"python"`.

    Returns:
        A `Rule`; with `n`, a `Formula` if the rule is affine; for `Steps`, `Steps`.

    Raises:
        InputError: The input is malformed or past a limit.
        ImpossibleError: There is no inverse.
        UndecidedError: Time or memory ran out.

    Examples:
        >>> from carev_sat import invert
        >>> print(invert(150, 5))
        x[i-2] + x[i] + x[i+2]
    """
    reading, deadline = read_rule(rule, form, states, width, left, n, boundary, rounds, update), Deadline(timeout)
    found = reading.map
    # A list of rules repeats on a longer lattice, so there a size must be asked for.
    has_a_size = n is not None or (found.fit.own_size and not has_tables_at_hand(found))
    if to is not None:
        return _as_code(automaton_of(reading, n, boundary), reading, one_of(to, "language", LANGUAGES), deadline)
    if has_a_size and (automaton := automaton_of(reading, n, boundary)).lattice.word_names:
        return read_quietly(_as_code(automaton, reading, "code", deadline), "code", Given()).rule
    if has_a_size:
        return _in_the_form_asked(_on_one_lattice(automaton, reading, deadline), reading, automaton.boundary)
    if found.fit.dimensions > 1:
        raise InputError("no method finds a local inverse of every grid's rule; give the shape, as in -n 5x7")
    if is_open(boundary) or not (multiple_of := found.fit.size_multiple(RING)):
        raise InputError("a local inverse is for one rule on rings; give -n for one lattice, or use run --backward")
    automaton = automaton_of(reading, multiple_of, boundary)
    return _in_the_form_asked(_on_every_ring(automaton, reading, deadline), reading, automaton.boundary)


def _in_the_form_asked(inverse: Map, reading: Reading, boundary: Boundary) -> AnyRule:
    if reading.form != "polynomial" or not boundary.is_ring:
        return held(inverse)
    return held(as_a_polynomial(inverse))


def _on_one_lattice(automaton: Automaton, reading: Reading, deadline: Deadline) -> Map:
    if not automaton.steps and (found := _solved(automaton, deadline)):
        return found
    _refuse_unless_reversible(automaton, reading, deadline)

    def of_step(step: Automaton) -> Map:
        # Equations need no --boundary when they are read back, so with open ends they go before a closed form.
        ways = [_closed_form, inverses.on_one_lattice] if automaton.steps else [_closed_form]
        for way in reversed(ways) if step.map.fit.sees_the_boundary and not step.boundary.is_ring else ways:
            if found := way(step, deadline):
                return found
        with suppress(ImpossibleError, InputError):
            if step.is_uniform_ring:
                return _local_inverse(Reading.of(step.map), deadline)
        raise UndecidedError(
            f"an inverse exists {automaton.place}, but it passes the limit on a table or a formula; "
            "`carev-sat run --backward` undoes steps"
        )

    return _in_reverse(automaton, of_step)


def _refuse_unless_reversible(automaton: Automaton, reading: Reading, deadline: Deadline) -> None:
    size, boundary = shape_text(automaton.lattice.shape), str(automaton.boundary)
    if not (verdict := verify(reading, size, boundary=boundary, timeout=deadline.timeout)):
        assert verdict.witness
        rows = f"{verdict._row_text(verdict.witness.a)} and {verdict._row_text(verdict.witness.b)}"
        shown = f": {rows} have one image" if len(rows) < 300 else ""
        raise ImpossibleError(f"no inverse exists {automaton.place}{shown}")


def _as_code(automaton: Automaton, reading: Reading, language: str, deadline: Deadline) -> str:
    from carev_sat.methods.invert.code import inverse_text

    _refuse_unless_reversible(automaton, reading, deadline)
    return inverse_text(automaton, language, deadline)


def _solved(automaton: Automaton, deadline: Deadline) -> Map | None:
    """By algebra or by listing, which need no verdict first. A kind that has its own closed form keeps that."""
    has_own_form = automaton.closed_forms.inverse() is not None
    return None if has_own_form else inverses.on_one_lattice(automaton, deadline)


def _closed_form(automaton: Automaton, deadline: Deadline) -> Map | None:
    """For a reversible map."""
    found = automaton.closed_forms.inverse()
    if found:
        inverses.check_undoes(found, automaton, deadline)
    return found


def _on_every_ring(automaton: Automaton, reading: Reading, deadline: Deadline) -> Map:
    if automaton.period == 1 and not automaton.steps:
        return _local_inverse(reading, deadline)
    _refuse_unless_injective(reading, deadline)
    if any(not step.boundary.is_ring for step in automaton.steps):
        raise InputError("a step shifts a word, so its inverse depends on the size; give -n")
    return _in_reverse(
        automaton, lambda step: _closed_form(step, deadline) or _local_inverse(Reading.of(step.map), deadline)
    )


def _in_reverse(automaton: Automaton, inverse_of: Callable[[Automaton], Map]) -> Map:
    steps = list(map(cache(inverse_of), reversed(automaton.steps or [automaton])))
    return steps_map(steps, automaton.rounds)


def _local_inverse(reading: Reading, deadline: Deadline) -> Map:
    _refuse_unless_injective(reading, deadline)
    if stencil := reading.map.stencil or (reading.form == "polynomial" and as_a_polynomial(reading.map).stencil):
        # The adjugate reaches as far as all other tracks together, and each power of a prime adds as much again.
        reach = (
            max(abs(each.offsets[0]) for each in stencil.neighbours) * 2 * stencil.tracks * stencil.states.bit_length()
        )
        on_a_ring = Automaton(*StencilMap(stencil).on(Lattice((2 * reach + 1,), RING)))
        if not (found := inverses.on_one_lattice(on_a_ring, deadline)):
            raise UndecidedError(f"a local inverse exists, but it is too wide to write\n{_INSTEAD}")
        inverses.check_undoes(
            found, Automaton(on_a_ring.map, on_a_ring.lattice._replace(shape=(4 * reach + 3,))), deadline
        )
        return found
    return map_of(inverses.local(as_rule(reading.map, "a local inverse", "give -n for one ring"), deadline))


def _refuse_unless_injective(reading: Reading, deadline: Deadline) -> None:
    sizes = spectrum(reading, timeout=deadline.timeout)
    if sizes.injective:
        return
    # A word that is shifted has ends, so it can be reversible at every size without being one-to-one on the line.
    if sizes.divisors == () and not sizes.exceptions:
        cause = "the rule is reversible at every size, but on the infinite line two rows have one image"
    else:
        cause = f"it would work on every ring, but this rule is reversible {sizes.sentence}"
    raise ImpossibleError(f"no local inverse exists: {cause}\n{_INSTEAD}")
