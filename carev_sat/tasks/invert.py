"""The inverse of a rule: a local one for every ring, or that of one lattice."""

from contextlib import suppress
from typing import Any, overload

from carev_sat.circuits.stencil import Stencil
from carev_sat.methods import invert as inverses
from carev_sat.methods.invert import stencils, steps
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import RING
from carev_sat.model.maps.base import Map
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
from carev_sat.runtime.messages import option
from carev_sat.tasks.spectrum import spectrum
from carev_sat.tasks.verify import verify

LANGUAGES = ("c", "python")
_INSTEAD = "`carev-sat invert -n N` and `carev-sat run --backward` work at any size where it is reversible"
# A message shows two rows that collide only if they take fewer characters than this.
_LONGEST_COLLISION = 300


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
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    deadline = Deadline(timeout)
    if to is not None:
        automaton = automaton_of(reading, n, boundary)
        return _as_code(automaton, reading, one_of(to, "language", LANGUAGES), deadline)
    if n is None and not _is_for_one_size(reading.map):
        automaton = _on_the_shortest_ring(reading, boundary)
        return _in_the_form_asked(_on_every_ring(automaton, reading, deadline), reading, automaton)
    automaton = automaton_of(reading, n, boundary)
    if automaton.lattice.word_names:
        # The inverse of code is code.
        code = _as_code(automaton, reading, "code", deadline)
        return read_quietly(code, "code", Given()).rule
    return _in_the_form_asked(_on_one_lattice(automaton, reading, deadline), reading, automaton)


def _is_for_one_size(found: Map) -> bool:
    """Whether the map tells its own lattice. A list of tables does not, since it repeats on a longer one."""
    return bool(found.fit.own_size) and not has_tables_at_hand(found)


def _in_the_form_asked(inverse: Map, reading: Reading, automaton: Automaton) -> AnyRule:
    if reading.form == "polynomial" and automaton.boundary.is_ring:
        return held(as_a_polynomial(inverse))
    return held(inverse)


# On one lattice.


def _as_code(automaton: Automaton, reading: Reading, language: str, deadline: Deadline) -> str:
    from carev_sat.methods.invert.code import inverse_text

    _refuse_unless_reversible(automaton, reading, deadline)
    return inverse_text(automaton, language, deadline)


def _on_one_lattice(automaton: Automaton, reading: Reading, deadline: Deadline) -> Map:
    if not automaton.steps:
        return _of_a_single_map(automaton, reading, deadline)
    _refuse_unless_reversible(automaton, reading, deadline)

    def of_step(step: Automaton) -> Map:
        return steps.on_its_lattice(step, deadline) or _as_a_last_resort(step, automaton.place, deadline)

    return steps.in_reverse(automaton, of_step)


def _of_a_single_map(automaton: Automaton, reading: Reading, deadline: Deadline) -> Map:
    """A map that has a closed form keeps to it, so that the inverse of a block is a block."""
    closed_form = automaton.closed_forms.inverse()
    if closed_form is not None:
        # It is the inverse only if there is one.
        _refuse_unless_reversible(automaton, reading, deadline)
        inverses.check_undoes(closed_form, automaton, deadline)
        return closed_form
    # Algebra and listing need no verdict first, since they find nothing where there is no inverse.
    solved = inverses.on_one_lattice(automaton, deadline)
    if solved is not None:
        return solved
    _refuse_unless_reversible(automaton, reading, deadline)
    return _as_a_last_resort(automaton, automaton.place, deadline)


def _as_a_last_resort(step: Automaton, place: str, deadline: Deadline) -> Map:
    """A reversible step whose inverse is too large to write for its lattice may still have a local one."""
    if step.is_uniform_ring:
        with suppress(ImpossibleError, InputError):
            return _local_inverse(Reading.of(step.map), deadline)
    raise UndecidedError(
        f"an inverse exists {place}, but it passes the limit on a table or a formula",
        mend="`carev-sat run --backward` undoes steps",
    )


def _refuse_unless_reversible(automaton: Automaton, reading: Reading, deadline: Deadline) -> None:
    size = shape_text(automaton.lattice.shape)
    verdict = verify(reading, size, boundary=str(automaton.boundary), timeout=deadline.timeout)
    if verdict:
        return
    assert verdict.witness
    cause = f"no inverse exists {automaton.place}"
    rows = f"{verdict._row_text(verdict.witness.a)} and {verdict._row_text(verdict.witness.b)}"
    if len(rows) < _LONGEST_COLLISION:
        cause += f": {rows} have one image"
    raise ImpossibleError(cause)


# On every ring.


def _on_the_shortest_ring(reading: Reading, boundary: str) -> Automaton:
    """Refuses a map or a boundary for which no local inverse is looked for."""
    fit = reading.map.fit
    if fit.dimensions > 1:
        mend = "give the shape, as in " + option("-n", "5x7")
        raise InputError("no method finds a local inverse of every grid's rule", mend=mend)
    shortest = fit.size_multiple(RING)
    if is_open(boundary) or not shortest:
        mend = "give " + option("-n") + " for one lattice, or use run " + option("--backward")
        raise InputError("a local inverse is for one rule on rings", mend=mend)
    return automaton_of(reading, shortest, boundary)


def _on_every_ring(automaton: Automaton, reading: Reading, deadline: Deadline) -> Map:
    if automaton.period == 1 and not automaton.steps:
        return _local_inverse(reading, deadline)
    _refuse_unless_injective(reading, deadline)
    if any(not step.boundary.is_ring for step in automaton.steps):
        raise InputError("a step shifts a word, so its inverse depends on the size", mend="give " + option("-n"))

    def of_step(step: Automaton) -> Map:
        return steps.closed_form(step, deadline) or _local_inverse(Reading.of(step.map), deadline)

    return steps.in_reverse(automaton, of_step)


def _local_inverse(reading: Reading, deadline: Deadline) -> Map:
    _refuse_unless_injective(reading, deadline)
    stencil = _stencil_of(reading)
    if stencil is None:
        rule = as_rule(reading.map, "a local inverse", "give " + option("-n") + " for one ring")
        return map_of(inverses.local(rule, deadline))
    inverse = stencils.local_inverse(stencil, deadline)
    if inverse is None:
        raise UndecidedError("a local inverse exists, but it is too wide to write", advice=_INSTEAD)
    return inverse


def _stencil_of(reading: Reading) -> Stencil | None:
    """A rule that was written as a polynomial is inverted as one, even where it has a table."""
    if reading.map.stencil is None and reading.form == "polynomial":
        return as_a_polynomial(reading.map).stencil
    return reading.map.stencil


def _refuse_unless_injective(reading: Reading, deadline: Deadline) -> None:
    sizes = spectrum(reading, timeout=deadline.timeout)
    if sizes.injective:
        return
    # A word that is shifted has ends, so it can be reversible at every size without being one-to-one on the line.
    if sizes.divisors == () and not sizes.exceptions:
        why = "the rule is reversible at every size, but on the infinite line two rows have one image"
    else:
        why = f"it would work on every ring, but this rule is reversible {sizes.sentence}"
    raise ImpossibleError(f"no local inverse exists: {why}", advice=_INSTEAD)
