"""A piece that is affine mod 2^n: y = M·x + a function of the keys. It is reversible iff M's determinant is odd."""

from __future__ import annotations

from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, Word, all_ones
from carev_sat.engines.words.findings import Finding, changed_to, collision_with_zero, offsets
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline

Matrix = list[list[int]]


def decide(piece: Program, deadline: Deadline) -> Finding:
    if (matrix := _matrix(piece)) is None:
        return None
    reduced, missing = _reduced(matrix, piece.bits)
    if missing is None:
        return Argument.UNDONE if matrix in ([[1]], [[all_ones(piece.bits)]]) else Argument.ODD_DETERMINANT
    # Mod 2 that column is a sum of those before it, and the top bit sees only that.
    kernel = [reduced[k][missing] % 2 if k < missing else int(k == missing) for k in range(len(matrix))]
    return collision_with_zero(piece, [each << piece.bits - 1 for each in kernel])


def inverse(piece: Program, deadline: Deadline) -> list[Program] | None:
    """For a reversible piece."""
    matrix = _matrix(piece)
    assert matrix is not None
    builder, bits = Builder(), piece.bits
    state = [builder.input(bits) for _ in piece.inputs]
    pairs = [
        (state[place], offset) for place, offset in zip(piece.changed, offsets(piece, builder, state), strict=True)
    ]

    def term(factor: int, word: Word, offset: Word) -> Word:
        if factor == all_ones(bits):
            return builder.combined("sub", offset, word)
        return builder.combined("mul", builder.combined("sub", word, offset), builder.constant(factor, bits))

    rows = (row[len(matrix) :] for row in _reduced(matrix, bits)[0])
    sums = ([term(factor, *pair) for factor, pair in zip(row, pairs, strict=True) if factor] for row in rows)
    return [changed_to(piece, state, [builder.total("add", terms, bits) for terms in sums])]


def _matrix(piece: Program) -> Matrix | None:
    size, zeros = len(piece.changed), [0] * len(piece.changed)
    rows = {piece.inputs[place]: [int(k == j) for j in range(size)] for k, place in enumerate(piece.changed)}
    for word in (each for each in piece.operations if each in piece.varying):
        if (weights := _weights(word)) is None or word.bits != piece.bits:
            return None
        columns = zip(*(rows.get(part, zeros) for part in word.parts), strict=True)
        rows[word] = [sum(map(int.__mul__, weights, column)) & all_ones(word.bits) for column in columns]
    return [rows.get(piece.outputs[place], zeros) for place in piece.changed]


def _weights(word: Word) -> tuple[int, ...] | None:
    """Those of its parts, if it is a sum of their multiples and a constant."""
    if word.operation == "add" or word.joins_disjoint_bits:
        return 1, 1
    if word.operation == "mul" and word.parts[1].is_constant:
        return word.parts[1].number, 0
    if word.operation == "shl":
        return (1 << word.number,)
    return (1, -1) if word.operation == "sub" else (-1,) if word.operation == "not" else None


def _reduced(matrix: Matrix, bits: int) -> tuple[Matrix, int | None]:
    """Gauss and Jordan's elimination beside the identity, up to the first column that has no odd pivot, if any."""
    size, modulus = len(matrix), 1 << bits
    rows = [[*row, *(int(k == j) for j in range(size))] for k, row in enumerate(matrix)]
    for column in range(size):
        if (chosen := next((k for k in range(column, size) if rows[k][column] % 2), None)) is None:
            return rows, column
        rows[column], rows[chosen] = rows[chosen], rows[column]
        scale = pow(rows[column][column], -1, modulus)
        pivot = [entry * scale % modulus for entry in rows[column]]
        rows = [[(a - row[column] * b) % modulus for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[column] = pivot
    return rows, None
