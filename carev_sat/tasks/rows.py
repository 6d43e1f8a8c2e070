"""A rule together with a row to apply it to."""

from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import Configuration, from_runs, in_lines, runs_of
from carev_sat.notation.rows import ConfigurationLike, read_configuration
from carev_sat.notation.sizes import Size
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import Reading
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError


def automaton_and_row(
    reading: Reading, configuration: ConfigurationLike, n: Size | None, boundary: str
) -> tuple[Automaton, Configuration]:
    if isinstance(configuration, Configuration | str) and "/" in str(configuration):
        return _from_lines(reading, str(configuration).split("/"), n, boundary)
    if (
        isinstance(configuration, str)
        and reading.map.fit.dimensions > 1
        and len(lines := configuration.strip().splitlines()) > 1
    ):
        return _from_lines(reading, [line for line in lines if line.strip()], n, boundary)
    # A map that suits many sizes, as a block does, takes its size from the row.
    own_size = None if reading.map.fit.own_size_is_least else reading.map.fit.own_size
    asked = automaton_of(reading, n, boundary) if n is not None or own_size else None
    size = asked.n if asked else None
    row = read_configuration(configuration, reading.map.states, size)
    automaton = asked or automaton_of(reading, row.size, boundary)
    if (size := automaton.n) != row.size:
        expected = f"the map has {size} cells (give -n to repeat a list)" if n is None else f"n is {size_text(size)}"
        if automaton.lattice.line:
            expected = f"{automaton.place} it has {size}, in {size // automaton.lattice.line} parts between slashes"
        problem = f"position {size + 1} is extra" if row.size > size else f"position {row.size + 1} is missing"
        raise InputError(f"the configuration has {row.size} cells, but {expected}: {problem}")
    return automaton, in_lines(row, automaton.lattice.line)


def _from_lines(reading: Reading, texts: list[str], n: Size | None, boundary: str) -> tuple[Automaton, Configuration]:
    """For a row of several words, tracks or lines."""
    states = reading.map.states
    if n is None and not reading.map.fit.own_size and reading.map.fit.dimensions < 3:
        length = read_configuration(texts[0], states).size
        tracks = reading.map.stencil.tracks if reading.map.stencil else 1
        n = length if reading.map.fit.dimensions == 1 else (max(len(texts) // tracks, 1), length)
    automaton = automaton_of(reading, n, boundary)
    # Equations that were made for a grid know nothing of its lines.
    is_flat = not automaton.lattice.line and reading.map.fit.own_size
    length = max(automaton.n // len(texts), 1) if is_flat else automaton.lattice.shape[-1]
    if len(texts) * length != automaton.n:
        raise InputError(
            f"the configuration has {len(texts)} parts, but {automaton.place} it needs {automaton.n // length}"
        )
    lines = [read_configuration(text, states, length) for text in texts]
    for position, line in enumerate(lines, 1):
        if line.size != length:
            raise InputError(f"part {position} of the configuration has {line.size} cells, but each needs {length}")
    return automaton, in_lines(from_runs(run for line in lines for run in runs_of(line)), automaton.lattice.line)
