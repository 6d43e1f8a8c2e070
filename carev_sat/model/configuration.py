"""A row of cells of any length, as repeated blocks."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from carev_sat.notation.digits import read_digits, spell, undecorated
from carev_sat.notation.sizes import parse_size
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS

SPELLED_OUT_UP_TO = 10_000
Run = tuple[bytes, int]

_POWER = re.compile(r"\(([^()]*)\)\^([0-9]+)")
_JSON_BLOCK = re.compile(r'\[\s*"([^"]*)"\s*,\s*([0-9]+)\s*\]')


@dataclass(frozen=True, repr=False)
class Configuration:
    """A row of cells, leftmost first. `str()` gives its digits, or `(block)^repeats` above 10,000 cells."""

    _runs: tuple[Run, ...]

    @property
    def size(self) -> int:
        return sum(len(block) * repeats for block, repeats in self._runs)

    @property
    def blocks(self) -> tuple[tuple[str, int], ...]:
        return tuple((spell(block), repeats) for block, repeats in self._runs)

    def cells(self) -> bytes:
        """The state of each cell."""
        if self.size > MAX_SPELLED_CELLS:
            raise InputError(f"a row of more than {MAX_SPELLED_CELLS:,} cells cannot be written out")
        return b"".join(block * repeats for block, repeats in self._runs)

    def to_json(self) -> str | list[list[str | int]]:
        return str(self) if self.size <= SPELLED_OUT_UP_TO else [list(block) for block in self.blocks]

    def __str__(self) -> str:
        return " ".join(block if repeats == 1 else f"({block})^{repeats}" for block, repeats in self.blocks)

    def __repr__(self) -> str:
        return f"<Configuration {self}>"


ConfigurationLike = Configuration | str | Iterable[int]


def runs_of(configuration: Configuration) -> tuple[Run, ...]:
    return configuration._runs


def from_runs(runs: Iterable[Run]) -> Configuration:
    """Tidy by lengths and counts alone, so that rows with matching blocks keep them matched."""
    tidy: list[Run] = []
    for block, repeats in runs:
        if tidy and tidy[-1][1] == repeats == 1:
            tidy[-1] = (tidy[-1][0] + block, 1)
        elif block and repeats:
            tidy.append((block, repeats))
    configuration = Configuration(tuple(tidy))
    return from_cells(configuration.cells()) if configuration.size <= SPELLED_OUT_UP_TO else configuration


def simplified(row: Configuration) -> Configuration:
    """The same row, with each repeated block at its shortest and its copies next to it taken in."""
    runs = [(b"", 1), *runs_of(row), (b"", 1)]
    for index, (block, repeats) in enumerate(runs):
        if repeats > 1:
            root = block[: (block + block).index(block, 1)]
            repeats *= len(block) // len(root)
            for side, strip in ((index - 1, bytes.removesuffix), (index + 1, bytes.removeprefix)):
                while runs[side][1] == 1 and (rest := strip(runs[side][0], root)) != runs[side][0]:
                    runs[side], repeats = (rest, 1), repeats + 1
            runs[index] = root, repeats
    return from_runs(runs)


def from_cells(cells: bytes) -> Configuration:
    return Configuration(((cells, 1),))


def read_configuration(row: ConfigurationLike, states: int) -> Configuration:
    """Read digits, `(block)^repeats`, the JSON form of blocks, or a sequence of states."""
    if isinstance(row, Configuration):
        row = str(row)
    elif not isinstance(row, str):
        row = _spelled(row, states)
    if len(row) > 4 * MAX_SPELLED_CELLS:
        raise InputError(f"the configuration is longer than the limit of {MAX_SPELLED_CELLS:,} cells")
    pieces = _POWER.split(_JSON_BLOCK.sub(r"(\1)^\2", row))
    # Plain text and powers alternate: text, block, repeats, text, ...
    blocks = [undecorated(piece) for index, piece in enumerate(pieces) if index % 3 != 2]
    values = read_digits("".join(blocks), "configuration", states)
    runs, start = [], 0
    for index, block in enumerate(blocks):
        repeats = parse_size(pieces[index // 2 * 3 + 2], "a block's repeats") if index % 2 else 1
        runs.append((values[start : start + len(block)], repeats))
        start += len(block)
    return from_runs(runs)


def _spelled(row: Iterable[int], states: int) -> str:
    if not isinstance(row, Iterable):
        raise InputError("give the configuration as text or a sequence of states; a number loses leading zeros")
    cells = bytearray()
    for position, state in enumerate(row, 1):
        if state not in range(states):
            raise InputError(f"position {position} of the configuration is not one of {states} states")
        cells.append(int(state))
    return spell(bytes(cells))
