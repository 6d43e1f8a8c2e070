"""Exporting the SAT question."""

from collections.abc import Iterator

from carev_sat.engines.sat.formula import encode
from carev_sat.engines.sat.options import checked_options
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.kinds import describe
from carev_sat.model.reading import AnyRuleLike, read_rule
from carev_sat.notation.sizes import Size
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
    """The lines, with their newlines, of a DIMACS formula that is satisfiable iff the rule is irreversible."""
    automaton = Automaton.of(read_rule(rule, form, states, width, left, n, boundary, rounds, update), n, boundary)
    formula = encode(automaton, checked_options(encoding, None).encoding)
    title = [f"carev-sat: {describe(automaton.rule)}", automaton.place]
    return dimacs_lines(formula, title)
