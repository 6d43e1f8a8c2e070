"""A rule together with a row to apply it to."""

from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.base import Map
from carev_sat.model.rows.configuration import Configuration, from_runs, in_lines, runs_of
from carev_sat.notation.rows import ConfigurationLike, read_configuration
from carev_sat.notation.sizes import Size
from carev_sat.rules.placing import automaton_of
from carev_sat.rules.reading import Reading
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import Text, option


def automaton_and_row(
    reading: Reading, configuration: ConfigurationLike, n: Size | None, boundary: str
) -> tuple[Automaton, Configuration]:
    """The rule on its lattice, and the row. Where neither `n` nor the rule gives the size, the row does."""
    parts = _parts_of(configuration, reading.map.fit.dimensions)
    if parts is not None:
        return _from_parts(reading, parts, n, boundary)
    fit = reading.map.fit
    # A map that suits many sizes, as a block does, takes its size from the row.
    has_one_size = fit.own_size and not fit.own_size_is_least
    if n is not None or has_one_size:
        automaton = automaton_of(reading, n, boundary)
        row = read_configuration(configuration, reading.map.states, automaton.n)
    else:
        row = read_configuration(configuration, reading.map.states)
        automaton = automaton_of(reading, row.size, boundary)
    if row.size != automaton.n:
        raise _wrong_length(row.size, automaton, size_was_given=n is not None)
    return automaton, in_lines(row, automaton.lattice.line)


def _wrong_length(length: int, automaton: Automaton, size_was_given: bool) -> InputError:
    size = automaton.n
    expected: Text
    if automaton.lattice.line:
        expected = f"{automaton.place} it has {size}, in {size // automaton.lattice.line} parts between slashes"
    elif size_was_given:
        expected = f"n is {size_text(size)}"
    else:
        expected = f"the map has {size} cells (give " + option("-n") + " to repeat a list)"
    position = min(length, size) + 1
    fault = "extra" if length > size else "missing"
    return InputError(f"the configuration has {length} cells, but " + expected + f": position {position} is {fault}")


def _parts_of(configuration: ConfigurationLike, dimensions: int) -> list[str] | None:
    """The words, tracks or lines of a row, which stand between slashes or, for a grid, on lines of their own.

    It is None for a row that is given in one piece.
    """
    if isinstance(configuration, Configuration | str) and "/" in str(configuration):
        return str(configuration).split("/")
    if isinstance(configuration, str) and dimensions > 1:
        lines = configuration.strip().splitlines()
        if len(lines) > 1:
            return [line for line in lines if line.strip()]
    return None


def _from_parts(reading: Reading, texts: list[str], n: Size | None, boundary: str) -> tuple[Automaton, Configuration]:
    if n is None:
        n = _size_shown_by(texts, reading.map)
    automaton = automaton_of(reading, n, boundary)
    if reading.map.fit.own_size and not automaton.lattice.line:
        # Equations that were made for a grid know nothing of its lines, so any equal parts will do.
        length = max(automaton.n // len(texts), 1)
    else:
        length = automaton.lattice.shape[-1]
    if len(texts) * length != automaton.n:
        raise InputError(
            f"the configuration has {len(texts)} parts, but {automaton.place} it needs {automaton.n // length}"
        )
    parts = [read_configuration(text, reading.map.states, length) for text in texts]
    for position, part in enumerate(parts, 1):
        if part.size != length:
            raise InputError(f"part {position} of the configuration has {part.size} cells, but each needs {length}")
    row = from_runs(run for part in parts for run in runs_of(part))
    return automaton, in_lines(row, automaton.lattice.line)


def _size_shown_by(texts: list[str], found: Map) -> Size | None:
    """The size that a row's parts imply. None if the map has its own, and in three dimensions, where many would fit."""
    if found.fit.own_size or found.fit.dimensions > 2:
        return None
    length = read_configuration(texts[0], found.states).size
    if found.fit.dimensions == 1:
        return length
    # Each track of a grid has all of its lines.
    tracks = found.stencil.tracks if found.stencil else 1
    return max(len(texts) // tracks, 1), length
