"""A piece that is affine over bits: y = M·x XOR a function of the keys. It is reversible iff M has full rank."""

from __future__ import annotations

from collections import defaultdict

from carev_sat.circuits.words.bits import matrix_of
from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, Word, all_ones
from carev_sat.engines.words.findings import Finding, changed_to, collision_with_zero, offsets
from carev_sat.mathematics.binary_matrix import Echelon
from carev_sat.results.evidence import Argument
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline

MAX_BITS = 2**14
_MOST_TERMS, _MOST_TERMS_BEFORE_DOUBLING = 20_000, 4


def _matrix(piece: Program) -> list[int] | None:
    return matrix_of(piece, piece.changed) if len(piece.changed) * piece.bits <= MAX_BITS else None


def decide(piece: Program, deadline: Deadline) -> Finding:
    if (rows := _matrix(piece)) is None:
        return None
    if (echelon := Echelon(rows, deadline)).rank == len(rows):
        is_identity = all(row == 1 << bit for bit, row in enumerate(rows))
        return Argument.UNDONE if is_identity else Argument.FULL_RANK
    kernel = echelon.kernel_vector()
    return collision_with_zero(
        piece, [kernel >> k * piece.bits & all_ones(piece.bits) for k in range(len(piece.changed))]
    )


def inverse(piece: Program, deadline: Deadline) -> list[Program] | None:
    """For a reversible piece. The matrix is written by its diagonals, each a shift or rotation under a mask."""
    rows = _matrix(piece)
    assert rows is not None
    diagonals = _diagonals(Echelon(rows, deadline).inverse(), piece.bits, deadline)
    terms = sum(map(len, diagonals.values()))
    builder = Builder()
    state = [builder.input(piece.bits) for _ in piece.inputs]
    linear_parts = [
        builder.combined("xor", state[place], offset)
        for place, offset in zip(piece.changed, offsets(piece, builder, state), strict=True)
    ]
    forward = _diagonals(rows, piece.bits, deadline)[0, 0]
    if (
        terms > _MOST_TERMS_BEFORE_DOUBLING
        and len(piece.changed) == 1
        and len(forward) == 2
        and forward.get(0) == all_ones(piece.bits)
    ):
        return [
            changed_to(piece, state, linear_parts),
            *_doubling(piece, builder, state, *max(forward.items(), key=lambda each: abs(each[0]))),
        ]
    if terms > _MOST_TERMS:
        return None
    words = range(len(piece.changed))
    sums = [[term for j in words for term in _terms(builder, linear_parts[j], diagonals[i, j])] for i in words]
    return [changed_to(piece, state, [builder.total("xor", each, piece.bits) for each in sums])]


def _diagonals(rows: list[int], bits: int, deadline: Deadline) -> dict[tuple[int, int], dict[int, int]]:
    """For each output word and input word: the mask of each shift left, where a negative one goes right."""
    found: dict[tuple[int, int], dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for index, row in enumerate(deadline.watched(rows)):
        for source in members(row):
            found[index // bits, source // bits][index % bits - source % bits] |= 1 << index % bits
    return found


def _shifted(builder: Builder, word: Word, distance: int, mask: int) -> Word:
    moved = builder.shifted("shl" if distance > 0 else "shr", word, abs(distance))
    return builder.combined("and", moved, builder.constant(mask, word.bits))


def _terms(builder: Builder, word: Word, masks: dict[int, int]) -> list[Word]:
    terms = []
    for distance in sorted(masks, key=abs):
        wrapped = distance - word.bits if distance > 0 else distance + word.bits
        if not distance or masks[distance] | masks.get(wrapped, 0) != all_ones(word.bits):
            terms.append(_shifted(builder, word, distance, masks[distance]))
        elif distance > 0:
            terms.append(builder.shifted("rotl", word, distance))
    return terms


def _doubling(piece: Program, builder: Builder, state: list[Word], distance: int, mask: int) -> list[Program]:
    """For 1 + N, where N is one masked shift. Its inverse is (1 + N)(1 + N²)(1 + N⁴)..., until the power is zero."""
    word, steps = state[piece.changed[0]], []
    while mask:
        steps.append(changed_to(piece, state, [builder.combined("xor", word, _shifted(builder, word, distance, mask))]))
        mask &= mask << distance if distance > 0 else mask >> -distance
        distance *= 2
    return steps


def program_of_matrix(builder: Builder, rows: list[int], constant: int, deadline: Deadline) -> Program:
    """For one word."""
    word = builder.input(len(rows))
    terms = _terms(builder, word, _diagonals(rows, word.bits, deadline)[0, 0])
    return Program([word], [builder.total("xor", [*terms, builder.constant(constant, word.bits)], word.bits)])
