"""Exporting the formula that the SAT engine would solve, for any other solver."""

from collections.abc import Iterator

from carev_sat.engines.sat.formula import encode
from carev_sat.engines.sat.options import checked_options
from carev_sat.notation.sizes import Size
from carev_sat.rules.base import describe
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import AnyRuleLike, read_rule
from encoders.cnf.dimacs import dimacs_lines


def cnf(
    rule: AnyRuleLike,
    n: Size | None = None,
    *,
    boundary: str = "periodic",
    encoding: str | None = None,
    form: str | None = None,
    states: int | None = None,
    width: int | None = None,
    left: int | None = None,
    rounds: int | str = 1,
    update: str = "parallel",
) -> Iterator[str]:
    """Write a DIMACS formula that is satisfiable iff the rule is irreversible.

    Args:
        rule: A rule in any form, as text, a number or an object.
        n: The number of cells, or a grid's shape such as `"5x7"`. A map that tells its own size needs none.
        boundary: `"periodic"`, `"null"`, `"fixed:A,B"`, `"reflective"` or `"adiabatic"`.
        encoding: The SAT encoding: `"plain"`, `"pairs"` or `"circuit"`.
        form: How the text is written, such as `"formula"` or `"code"`, where that cannot be seen.
        states: The states of a cell, where the rule's text does not tell.
        width: The cells in a neighbourhood, likewise.
        left: How many of those lie to the left of the cell. By default they are centred.
        rounds: How often the map is applied.
        update: `"parallel"`, or `"staggered"` for the even cells and then the odd ones.

    Returns:
        Its lines, with their newlines.

    Raises:
        InputError: The input is malformed or past a limit.

    Examples:
        >>> from carev_sat import cnf
        >>> any(line.startswith("p cnf") for line in cnf(45, 5))
        True
    """
    reading = read_rule(rule, form, states, width, left, n, boundary, rounds, update)
    automaton = automaton_of(reading, n, boundary)
    formula = encode(automaton, checked_options(encoding, None).encoding)
    title = [f"carev-sat: {describe(reading.rule_on(automaton))}", automaton.place]
    return dimacs_lines(formula, title)
