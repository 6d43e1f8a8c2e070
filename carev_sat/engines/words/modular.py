"""A piece that is affine mod 2^n: y = M·x + a function of the keys. It is reversible iff M's determinant is odd."""

from __future__ import annotations

from operator import mul

from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, Word, all_ones
from carev_sat.engines.words.findings import Finding, changed_to, collision_with_zero, offsets
from carev_sat.mathematics.elimination import Matrix, inverse_matrix, kernel_vector
from carev_sat.results.evidence import Argument
from carev_sat.runtime.deadline import Deadline


def decide(piece: Program, deadline: Deadline) -> Finding:
    matrix = _matrix(piece)
    if matrix is None:
        return None
    kernel = kernel_vector(matrix, 2)
    if kernel is not None:
        # What M makes of the top bits depends only on M mod 2.
        return collision_with_zero(piece, [bit << (piece.bits - 1) for bit in kernel])
    minus_one = all_ones(piece.bits)
    if matrix in ([[1]], [[minus_one]]):
        return Argument.UNDONE
    return Argument.ODD_DETERMINANT


def inverse(piece: Program, deadline: Deadline) -> list[Program] | None:
    """For a reversible piece: x = M⁻¹·(y - offsets), where the offsets are what the keys add."""
    matrix = _matrix(piece)
    assert matrix is not None
    bits = piece.bits
    builder = Builder()
    state = [builder.input(bits) for _ in piece.inputs]
    outputs = [state[place] for place in piece.changed]
    added = offsets(piece, builder, state)
    outputs_with_offsets = list(zip(outputs, added, strict=True))

    def term(factor: int, output: Word, offset: Word) -> Word:
        if factor == all_ones(bits):
            return builder.combined("sub", offset, output)
        return builder.combined("mul", builder.combined("sub", output, offset), builder.constant(factor, bits))

    inputs = []
    for row in inverse_matrix(matrix, 1 << bits):
        terms = [term(factor, *pair) for factor, pair in zip(row, outputs_with_offsets, strict=True) if factor]
        inputs.append(builder.total("add", terms, bits))
    return [changed_to(piece, state, inputs)]


def _matrix(piece: Program) -> Matrix | None:
    """M, over the words that the piece changes. None if the piece is not affine mod 2^n."""
    zeros = [0] * len(piece.changed)
    # For each word that depends on the changed inputs, the weight of each of them.
    rows: dict[Word, list[int]] = {}
    for column, place in enumerate(piece.changed):
        unit = rows[piece.inputs[place]] = zeros.copy()
        unit[column] = 1
    for word in piece.operations:
        if word not in piece.varying:
            continue
        weights = _weights(word)
        if weights is None or word.bits != piece.bits:
            return None
        columns = zip(*(rows.get(part, zeros) for part in word.parts), strict=True)
        rows[word] = [sum(map(mul, weights, column)) & all_ones(word.bits) for column in columns]
    return [rows.get(piece.outputs[place], zeros) for place in piece.changed]


def _weights(word: Word) -> tuple[int, ...] | None:
    """The weight of each of its parts, if it is a sum of their multiples and a constant."""
    if word.operation == "add" or word.joins_disjoint_bits:
        return 1, 1
    if word.operation == "sub":
        return 1, -1
    if word.operation == "mul" and word.parts[1].is_constant:
        return word.parts[1].number, 0
    if word.operation == "shl":
        return (1 << word.number,)
    if word.operation == "not":
        # ~x = -x - 1
        return (-1,)
    return None
