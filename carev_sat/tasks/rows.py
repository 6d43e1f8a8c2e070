"""A rule together with a row to apply it to."""

from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import Configuration, ConfigurationLike, read_configuration
from carev_sat.model.reading import Reading
from carev_sat.notation.sizes import parse_size, size_text
from carev_sat.runtime.errors import InputError


def automaton_and_row(
    reading: Reading, configuration: ConfigurationLike, n: int | str | None, boundary: str
) -> tuple[Automaton, Configuration]:
    # A map that suits many sizes, as a block does, takes its size from the row.
    own_size = None if reading.map.own_size_is_least else reading.map.own_size
    size = own_size if n is None else parse_size(n)
    row = read_configuration(configuration, reading.map.states, size)
    if size not in (None, row.size):
        expected = f"the map has {size} cells (give -n to repeat a list)" if n is None else f"n is {size_text(size)}"
        problem = f"position {size + 1} is extra" if row.size > size else f"position {row.size + 1} is missing"
        raise InputError(f"the configuration has {row.size} cells, but {expected}: {problem}")
    return Automaton.of(reading, row.size, boundary), row
