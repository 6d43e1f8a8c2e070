"""A row of cells of any length, as repeated blocks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from carev_sat.model.rows.cells import Row, Run, joined, repeated, spell
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import MAX_SPELLED_CELLS, MAX_STATES

SPELLED_OUT_UP_TO = 10_000


@dataclass(frozen=True, repr=False)
class Configuration:
    """A row of cells, leftmost first. `str()` gives its digits, or `(block)^repeats` above 10,000 cells.

    Attributes:
        size: The number of cells.
        blocks: The row as blocks, each with its repeats.

    Examples:
        >>> from carev_sat import verify
        >>> row = verify(150, 3 * 10**18).witness.b
        >>> row.size, str(row)
        (3000000000000000000, '(110)^1000000000000000000')
    """

    _runs: tuple[Run, ...]
    # The length of its words, tracks or lines, if it has several.
    _line: int = field(default=0, compare=False, kw_only=True)

    @property
    def size(self) -> int:
        return sum(len(block) * repeats for block, repeats in self._runs)

    @property
    def blocks(self) -> tuple[tuple[str, int], ...]:
        return tuple((spell(block), repeats) for block, repeats in self._runs)

    def cells(self) -> Any:
        """The state of each cell: bytes, or above 36 states a tuple."""
        check_spellable(self.size)
        return joined([repeated(block, repeats) for block, repeats in self._runs])

    def to_json(self) -> Any:
        if self.size <= SPELLED_OUT_UP_TO:
            cells = self.cells()
            if isinstance(cells, bytes):
                return lined(cells, self._line)
            return row_json(cells)
        return [[row_json(block), repeats] for block, repeats in self._runs]

    def __str__(self) -> str:
        if self._line and self.size <= SPELLED_OUT_UP_TO:
            return lined(self.cells(), self._line)
        return " ".join(block if repeats == 1 else f"({block})^{repeats}" for block, repeats in self.blocks)

    def __repr__(self) -> str:
        return f"<Configuration {self}>"


def check_spellable(size: int) -> None:
    if size > MAX_SPELLED_CELLS:
        raise InputError(f"a row of more than {MAX_SPELLED_CELLS:,} cells cannot be written out")


def lined(cells: Row, line: int) -> str:
    """With a slash between its lines, if `line` is their length."""
    if not line:
        return spell(cells)
    return "/".join(spell(cells[start : start + line]) for start in range(0, len(cells), line))


def in_lines(row: Configuration, line: int) -> Configuration:
    return replace(row, _line=line) if line else row


def in_hex(row: str) -> str:
    """Binary digits in hex, word by word: `00001111/0001` becomes `0x0f/0x1`."""
    words = []
    for bits in row.split("/"):
        hex_digits = (len(bits) + 3) // 4
        words.append(f"0x{int(bits, 2):0{hex_digits}x}")
    return "/".join(words)


def row_value(cells: Row, line: int = 0) -> Any:
    """A row as results hold it: its digits, or above 36 states its numbers."""
    return lined(cells, line) if isinstance(cells, bytes) else cells


def row_json(cells: Row) -> str | list[int]:
    return spell(cells) if isinstance(cells, bytes) else list(cells)


def in_states(row: Configuration, states: int) -> Configuration:
    """Engines hold up to 256 states in bytes, but a row of more than 36 is one of numbers."""
    if states <= MAX_STATES or not runs_of(row):
        return row
    return Configuration(tuple((tuple(block), repeats) for block, repeats in runs_of(row)))


def runs_of(configuration: Configuration) -> tuple[Run, ...]:
    return configuration._runs


def from_runs(runs: Iterable[Run]) -> Configuration:
    """The row of these runs, with plain neighbours joined and empty runs dropped. A short row is spelled out.

    It looks at lengths and counts alone, so that two rows with matching blocks keep them matched.
    """
    tidy: list[Run] = []
    for block, repeats in runs:
        if tidy and tidy[-1][1] == repeats == 1:
            tidy[-1] = (joined([tidy[-1][0], block]), 1)
        elif block and repeats:
            tidy.append((block, repeats))
    configuration = Configuration(tuple(tidy))
    if configuration.size <= SPELLED_OUT_UP_TO:
        return from_cells(configuration.cells())
    return configuration


def simplified(row: Configuration) -> Configuration:
    """The same row, with each repeated block at its shortest and its copies next to it taken in."""
    if not all(isinstance(block, bytes) for block, _ in runs_of(row)):
        return row
    runs = [(b"", 1), *((bytes(block), repeats) for block, repeats in runs_of(row)), (b"", 1)]
    for index, (block, repeats) in enumerate(runs):
        if repeats > 1:
            # A block recurs in its own double first at its shortest period.
            root = block[: (block + block).index(block, 1)]
            repeats *= len(block) // len(root)
            for side, strip in ((index - 1, bytes.removesuffix), (index + 1, bytes.removeprefix)):
                while runs[side][1] == 1 and (rest := strip(runs[side][0], root)) != runs[side][0]:
                    runs[side], repeats = (rest, 1), repeats + 1
            runs[index] = root, repeats
    return from_runs(runs)


def from_cells(cells: Row) -> Configuration:
    return Configuration(((cells, 1),))


def same_row(a: Configuration, b: Configuration) -> bool:
    """Whether two rows in blocks are equal, however each is cut."""
    if a.size != b.size:
        return False
    ours, theirs = _stretches(a), _stretches(b)
    our_start, our_stop, our_block = next(ours)
    their_start, their_stop, their_block = next(theirs)
    while True:
        start, stop = max(our_start, their_start), min(our_stop, their_stop)
        # Two periodic rows that agree on the sum of their periods agree for ever (Fine and Wilf).
        length = min(stop - start, len(our_block) + len(their_block))
        if _from_cell(our_block, start - our_start, length) != _from_cell(their_block, start - their_start, length):
            return False
        if stop == a.size:
            return True
        if stop == our_stop:
            our_start, our_stop, our_block = next(ours)
        if stop == their_stop:
            their_start, their_stop, their_block = next(theirs)


def _stretches(row: Configuration) -> Iterator[tuple[int, int, Row]]:
    """For each run: its first cell, the cell after its last, and its block."""
    start = 0
    for block, repeats in runs_of(row):
        stop = start + len(block) * repeats
        yield start, stop, block
        start = stop


def _from_cell(block: Row, first: int, length: int) -> Row:
    """So many cells of the block repeated for ever, from its cell `first` on."""
    first %= len(block)
    copies = (first + length) // len(block) + 1
    return repeated(block, copies)[first : first + length]


def turned_row(row: Configuration, shift: int) -> Configuration:
    """The ring with each state moved `shift` cells to the right."""
    cut = -shift % row.size
    if cut == 0:
        return row
    before: list[Run] = []
    after: list[Run] = []
    for start, stop, block in _stretches(row):
        cells_before = min(max(cut, start), stop) - start
        whole_before, cut_in_block = divmod(cells_before, len(block))
        whole_after = (stop - start) // len(block) - whole_before
        before += [(block, whole_before), (block[:cut_in_block], 1)]
        if cut_in_block:
            after += [(block[cut_in_block:], 1), (block, whole_after - 1)]
        else:
            after.append((block, whole_after))
    return from_runs(after + before)
