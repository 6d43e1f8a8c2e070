"""A program on words. The row is its words in turn, each with its top bit first."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

from carev_sat.circuits.affine import Affine
from carev_sat.circuits.evaluation import packed, unpacked
from carev_sat.circuits.nodes import Node
from carev_sat.circuits.words import bits as in_bits
from carev_sat.circuits.words.pieces import fingerprint, lines_of, pieces_of
from carev_sat.circuits.words.program import Program, join, split
from carev_sat.model.lattice import Lattice
from carev_sat.model.maps.base import HeldMap, Map, Part
from carev_sat.model.rows.cells import Row
from carev_sat.notation.code.form import Unsized
from carev_sat.notation.code.state import Code
from carev_sat.notation.code.writing import Writer
from carev_sat.notation.notes import warn
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.display import shortened, size_text
from carev_sat.runtime.errors import InputError

_MOST_AFFINE_CELLS = 2**14


class PieceMap(Map):
    """A program that is not cut any further."""

    states = 2
    sees_the_boundary = False
    program: Program

    def __init__(self, program: Program, names: Sequence[str]) -> None:
        self.rule, self.program, self.word_names, self.own_size = HeldMap(self), program, names, program.bits

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        if not lattice.boundary.is_ring:
            raise InputError("code says what each bit reads, so it takes no --boundary")
        if lattice.size != self.own_size:
            raise InputError(f"its words have {self.own_size} bits, but n is {size_text(lattice.size)}; leave -n out")
        return self, lattice._replace(layers=len(self.word_names))

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        state = split(packed(cells), lattice.layers, lattice.size)
        return unpacked(join(self.program(state), lattice.size), lattice.n)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        size = lattice.size
        words = [[input_at(start + size - 1 - bit) for bit in range(size)] for start in range(0, lattice.n, size)]
        return (node for word in in_bits.gates_of(self.program, words) for node in reversed(word))

    def circuit_size(self, lattice: Lattice) -> int:
        return in_bits.wires_of(self.program)

    def affine_rules(self, lattice: Lattice) -> tuple[Affine, ...]:
        n = lattice.n
        # With the last word first, index i of the matrix is cell n - 1 - i.
        rows = in_bits.matrix_of(self.program, range(lattice.layers)[::-1]) if n <= _MOST_AFFINE_CELLS else None
        if rows is None:
            return ()
        constants = self.step(lattice, bytes(n), Deadline())
        return tuple(
            Affine(constant, {n - 1 - index: 1 for index in members(row)})
            for constant, row in zip(constants, reversed(rows), strict=True)
        )

    @cached_property
    def _lines(self) -> list[list[Program]]:
        return [[self.program]]

    @cached_property
    def _text(self) -> str:
        return self._writer().whole(self._lines)

    def _writer(self) -> Writer:
        return Writer(self.word_names, self.program.bits)

    def text(self) -> str:
        return self._text

    def formula_text(self) -> str:
        return self._text

    def description(self) -> str:
        return shortened(self._text.partition("{ ")[2].removesuffix(" }"), 160)

    def place(self, lattice: Lattice) -> str:
        return f"on {'a word' if lattice.layers == 1 else f'{lattice.layers} words'} of {lattice.size} bits"


class ProgramMap(PieceMap):
    def __init__(self, code: Code) -> None:
        super().__init__(code.program, code.names)
        self._language, self._leaves_output_out = code.language, code.leaves_output_out

    @cached_property
    def _lines(self) -> list[list[Program]]:
        return [[piece] for piece in pieces_of(self.program)]

    @cached_property
    def _named_pieces(self) -> list[tuple[PieceMap, str]]:
        """Pieces that are alike become one map, which is then decided once."""
        made, found = dict[object, PieceMap](), []
        for (piece,) in self._lines:
            first, last = lines_of(piece) or (0, 0)
            name = "the result" if not first else f"line {first}" if first == last else f"lines {first} to {last}"
            found.append((made.setdefault(fingerprint(piece), PieceMap(piece, self.word_names)), name))
        return found

    def parts(self, lattice: Lattice) -> tuple[Part, ...]:
        return tuple(Part(piece, lattice, name) for piece, name in self._named_pieces)

    def description(self) -> str:
        return f"program on {shortened(', '.join(self.word_names))} ({self.program.bits} bits): {super().description()}"

    def how_it_was_read(self, title: str) -> str:
        return f"{title} in {self._language}" + (
            ", with its returned output left out" if self._leaves_output_out else ""
        )

    def own_json(self) -> dict[str, Any]:
        return {"words": list(self.word_names), "language": self._language, "output_left_out": self._leaves_output_out}


class UnsizedProgram(Map):
    """Code that declares no types. It has no views, but becomes a program once n gives the bits of a word."""

    states = 2
    sees_the_boundary = False

    def __init__(self, code: Unsized) -> None:
        self.rule, self._code, self._sized = HeldMap(self), code, dict[int, ProgramMap]()
        self.asking_for_a_size = code.complaint

    def on(self, lattice: Lattice) -> tuple[Map, Lattice]:
        if lattice.size not in self._sized:
            code, notes = self._code.sized(lattice.size)
            warn(notes)
            self._sized[lattice.size] = ProgramMap(code)
        return self._sized[lattice.size].on(lattice)

    def step(self, lattice: Lattice, cells: Row, deadline: Deadline) -> Row:
        return self.on(lattice)[0].step(lattice, cells, deadline)

    def outputs(self, lattice: Lattice, input_at: Callable[[int], Node]) -> Iterator[Node]:
        return self.on(lattice)[0].outputs(lattice, input_at)

    def circuit_size(self, lattice: Lattice) -> int:
        return self.on(lattice)[0].circuit_size(lattice)

    def text(self) -> str:
        """What it means depends on the size, so only its tokens can be written out."""
        return f"code: {self._code.text}"

    def description(self) -> str:
        return "program on words of n bits"


def program_map(code: object) -> Map:
    assert isinstance(code, Code | Unsized)
    return ProgramMap(code) if isinstance(code, Code) else UnsizedProgram(code)
