"""A rule together with a row to apply it to."""

from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, ConfigurationLike, read_configuration
from carev_sat.model.rule import Cells, RuleLike, read_subject, rules_of
from carev_sat.notation.sizes import size_text
from carev_sat.runtime.errors import InputError


def automaton_and_row(
    rule: RuleLike | Cells, configuration: ConfigurationLike, n: int | str | None, boundary: str
) -> tuple[Automaton, Configuration]:
    subject = read_subject(rule)
    row = read_configuration(configuration, rules_of(subject)[0].states)
    automaton = Automaton.of(subject, row.size if n is None and not isinstance(subject, Cells) else n, boundary)
    if (size := automaton.lattice.n) != row.size:
        expected = f"--cells has {size} rules (give -n to repeat them)" if n is None else f"n is {size_text(size)}"
        problem = f"position {size + 1} is extra" if row.size > size else f"position {row.size + 1} is missing"
        raise InputError(f"the configuration has {row.size} cells, but {expected}: {problem}")
    return automaton, row
