"""The inverse of a rule: a local one for every ring, or that of one lattice."""

from typing import overload

from carev_sat.engines import inverses
from carev_sat.model.automaton import Automaton
from carev_sat.model.boundary import is_open
from carev_sat.model.formula import Formula
from carev_sat.model.reading import AnyRuleLike, Reading, as_rule, read_rule
from carev_sat.model.rule import Rule
from carev_sat.results.verdict import place
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import ImpossibleError, InputError, UndecidedError
from carev_sat.tasks.spectrum import spectrum
from carev_sat.tasks.verify import verify

_INSTEAD = "`carev-sat invert -n N` and `carev-sat run --backward` work at any size where it is reversible"


@overload
def invert(rule: Rule | int, *, timeout: float | None = None) -> Rule: ...


@overload
def invert(
    rule: AnyRuleLike,
    n: int | str | None = None,
    *,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
) -> Rule | Formula: ...


def invert(
    rule: AnyRuleLike,
    n: int | str | None = None,
    *,
    boundary: str = "periodic",
    timeout: float | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
) -> Rule | Formula:
    """Without `n`, the narrowest rule, of width 2 or more, that undoes `rule` on every ring and the infinite line.

    With `n`, the inverse on that lattice, which for an affine rule is a `Formula`. Raises `ImpossibleError` if
    there is none.
    """
    reading, deadline = read_rule(rule, form, states, width, left, n, boundary), Deadline(timeout)
    # A list of rules repeats on a longer lattice, so only equations leave no doubt about the size.
    if n is None and not (reading.map.own_size and not reading.map.is_tabulated):
        return _local_inverse(reading, boundary, deadline)
    automaton = Automaton.of(reading, n, boundary)
    if inverse := inverses.on_one_lattice(automaton, reading.map.rotation, deadline):
        return inverse
    verdict = verify(reading, n, boundary=boundary, timeout=deadline.timeout)
    where = place(verdict.n, verdict.boundary)
    if not verdict:
        assert verdict.witness
        rows = f"{verdict.witness.a} and {verdict.witness.b}"
        raise ImpossibleError(f"no inverse exists {where}" + (f": {rows} have one image" if len(rows) < 300 else ""))
    try:
        return _local_inverse(reading, boundary, deadline)
    except (ImpossibleError, InputError):
        raise UndecidedError(
            f"an inverse exists {where}, but it passes the limit on a table or a formula; "
            "`carev-sat run --backward` undoes steps"
        ) from None


def _local_inverse(reading: Reading, boundary: str, deadline: Deadline) -> Rule:
    if is_open(boundary) or reading.map.own_size:
        raise InputError("a local inverse is for one rule on rings; give -n for one lattice, or use run --backward")
    sizes = spectrum(reading, timeout=deadline.timeout)
    if not sizes.injective:
        raise ImpossibleError(
            f"no local inverse exists: it would work on every ring, but this rule is reversible {sizes.sentence}\n"
            + _INSTEAD
        )
    return inverses.local(as_rule(reading.map, "a local inverse", "give -n for one ring"), deadline)
