"""A rule together with a row to apply it to."""

from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, ConfigurationLike, read_configuration
from carev_sat.model.reading import Reading
from carev_sat.notation.sizes import parse_size, size_text
from carev_sat.runtime.errors import InputError


def automaton_and_row(
    reading: Reading, configuration: ConfigurationLike, n: int | str | None, boundary: str
) -> tuple[Automaton, Configuration]:
    size = reading.map.own_size if n is None else parse_size(n)
    row = read_configuration(configuration, reading.map.states, size)
    if size not in (None, row.size):
        expected = f"there are {size} cell rules (give -n to repeat them)" if n is None else f"n is {size_text(size)}"
        problem = f"position {size + 1} is extra" if row.size > size else f"position {row.size + 1} is missing"
        raise InputError(f"the configuration has {row.size} cells, but {expected}: {problem}")
    return Automaton.of(reading, row.size, boundary), row
