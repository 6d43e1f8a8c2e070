"""A program on words. The row is its words in turn, each with its top bit first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from carev_sat.circuits.affine import Affine
from carev_sat.circuits.evaluation import packed, unpacked
from carev_sat.circuits.nodes import Node
from carev_sat.circuits.words import bits as in_bits
from carev_sat.circuits.words.pieces import fingerprint, lines_of, pieces_of
from carev_sat.circuits.words.program import Program, join, split
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import Map, Setting
from carev_sat.model.maps.views import Fit, Part, Parts
from carev_sat.model.rows.cells import Row
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import size_text
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

_MOST_AFFINE_CELLS = 2**14


class PieceMap(Map):
    """A program that is not cut any further."""

    states = 2
    program: Program

    def __init__(self, program: Program, names: Sequence[str]) -> None:
        self.program = program
        self.word_names = tuple(names)
        self.fit = Fit(own_size=program.bits, sees_the_boundary=False)

    @cached_property
    def pieces(self) -> list[Program]:
        return [self.program]

    def on(self, lattice: Lattice) -> Setting:
        if not lattice.boundary.is_ring:
            raise InputError("code says what each bit reads, so it takes no " + option("--boundary"))
        if lattice.size != self.fit.own_size:
            cause = f"its words have {self.fit.own_size} bits, but n is {size_text(lattice.size)}"
            raise InputError(cause, mend="leave " + option("-n") + " out")
        return Setting(self, lattice._replace(layers=len(self.word_names), word_names=self.word_names))

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        state = split(packed(cells), lattice.layers, lattice.size)
        return unpacked(join(self.program(state), lattice.size), lattice.n)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        size = lattice.size
        # A row has each word's top bit first, and the gates take bit 0 first.
        words = [[input_at(start + size - 1 - bit) for bit in range(size)] for start in range(0, lattice.n, size)]
        return (node for word in in_bits.gates_of(self.program, words) for node in reversed(word))

    def circuit_size(self, lattice: Lattice) -> int:
        return in_bits.wires_of(self.program)

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        n = lattice.n
        if n > _MOST_AFFINE_CELLS:
            return ()
        # With the last word first, index i of the matrix is cell n - 1 - i.
        rows = in_bits.matrix_of(self.program, range(lattice.layers)[::-1])
        if rows is None:
            return ()
        constants = self.step(lattice, bytes(n), Deadline())
        return tuple(
            Affine(constant, {n - 1 - index: 1 for index in members(row)})
            for constant, row in zip(constants, reversed(rows), strict=True)
        )


class ProgramMap(PieceMap):
    """A whole program, whose parts are its pieces. A generator's returned output is no part of its map."""

    def __init__(self, program: Program, names: Sequence[str], language: str, leaves_output_out: bool) -> None:
        super().__init__(program, names)
        self.language = language
        self.leaves_output_out = leaves_output_out

    @cached_property
    def pieces(self) -> list[Program]:
        return list(pieces_of(self.program))

    @cached_property
    def _named_pieces(self) -> list[tuple[PieceMap, str]]:
        """Pieces that are alike become one map, which is then decided once."""
        made: dict[object, PieceMap] = {}
        return [
            (made.setdefault(fingerprint(piece), PieceMap(piece, self.word_names)), _name_of(piece))
            for piece in self.pieces
        ]

    def parts(self, lattice: Lattice) -> Parts:
        return Parts(tuple(Part(piece, lattice, name) for piece, name in self._named_pieces))


def _name_of(piece: Program) -> str:
    """How a verdict refers to it. A piece that comes from no line only puts the results in their places."""
    first, last = lines_of(piece) or (0, 0)
    if not first:
        return "the result"
    if first == last:
        return f"line {first}"
    return f"lines {first} to {last}"
