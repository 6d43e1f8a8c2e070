"""A piece that is affine over bits: y = M·x XOR a function of the keys. It is reversible iff M has full rank.

As code, a matrix is written by its diagonals. Each is a shift of a word, under a mask.
"""

from __future__ import annotations

from collections import defaultdict

from carev_sat.circuits.words.bits import matrix_of
from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, Word, all_ones
from carev_sat.engines.words.findings import Finding, changed_to, collision_with_zero, offsets
from carev_sat.mathematics.binary_matrix import BinaryMatrix
from carev_sat.results.evidence import Argument
from carev_sat.runtime.bits import members
from carev_sat.runtime.deadline import Deadline

MAX_BITS = 2**14
_MOST_TERMS = 20_000
_MOST_TERMS_BEFORE_DOUBLING = 4
# The mask of each shift left. A negative distance goes right.
Diagonals = dict[int, int]


def decide(piece: Program, deadline: Deadline) -> Finding:
    rows = _matrix(piece)
    if rows is None:
        return None
    matrix = BinaryMatrix(rows, deadline)
    if matrix.rank < len(rows):
        kernel = matrix.kernel_vector()
        words = [(kernel >> (k * piece.bits)) & all_ones(piece.bits) for k in range(len(piece.changed))]
        return collision_with_zero(piece, words)
    is_identity = all(row == 1 << bit for bit, row in enumerate(rows))
    return Argument.UNDONE if is_identity else Argument.FULL_RANK


def inverse(piece: Program, deadline: Deadline) -> list[Program] | None:
    """For a reversible piece: the steps that undo it, or None if they would have too many terms."""
    rows = _matrix(piece)
    assert rows is not None
    diagonals = _diagonals(BinaryMatrix(rows, deadline).inverse(), piece.bits, deadline)
    term_count = sum(map(len, diagonals.values()))
    builder = Builder()
    state = [builder.input(piece.bits) for _ in piece.inputs]
    # These are M·x: the outputs without what the keys add.
    linear_parts = [
        builder.combined("xor", state[place], offset)
        for place, offset in zip(piece.changed, offsets(piece, builder, state), strict=True)
    ]
    if term_count > _MOST_TERMS_BEFORE_DOUBLING and len(piece.changed) == 1:
        shift = _only_shift(rows, deadline)
        if shift is not None:
            return [changed_to(piece, state, linear_parts), *_doubling(piece, builder, state, *shift)]
    if term_count > _MOST_TERMS:
        return None
    words = range(len(piece.changed))
    sums = [[term for j in words for term in _terms(builder, linear_parts[j], diagonals[i, j])] for i in words]
    return [changed_to(piece, state, [builder.total("xor", terms, piece.bits) for terms in sums])]


def program_of_matrix(builder: Builder, rows: list[int], constant: int, deadline: Deadline) -> Program:
    """The program x ↦ M·x XOR constant, on one word."""
    word = builder.input(len(rows))
    terms = _terms(builder, word, _diagonals(rows, word.bits, deadline)[0, 0])
    return Program([word], [builder.total("xor", [*terms, builder.constant(constant, word.bits)], word.bits)])


def _matrix(piece: Program) -> list[int] | None:
    """The rows of M, or None if the piece is not affine over bits or is too large."""
    if len(piece.changed) * piece.bits > MAX_BITS:
        return None
    return matrix_of(piece, piece.changed)


def _diagonals(rows: list[int], bits: int, deadline: Deadline) -> dict[tuple[int, int], Diagonals]:
    """Those of each block of the matrix, by its output word and its input word."""
    blocks: dict[tuple[int, int], Diagonals] = defaultdict(lambda: defaultdict(int))
    for index, row in enumerate(deadline.watched(rows)):
        output_word, output_bit = divmod(index, bits)
        mask = 1 << output_bit
        for source in members(row):
            blocks[output_word, source // bits][output_bit - source % bits] |= mask
    return blocks


def _shifted(builder: Builder, word: Word, distance: int, mask: int) -> Word:
    moved = builder.shifted("shl" if distance > 0 else "shr", word, abs(distance))
    return builder.combined("and", moved, builder.constant(mask, word.bits))


def _terms(builder: Builder, word: Word, masks: Diagonals) -> list[Word]:
    """A term for each diagonal. Two that together are a whole rotation become one, in the left shift's turn."""
    terms = []
    for distance in sorted(masks, key=abs):
        opposite = distance - word.bits if distance > 0 else distance + word.bits
        is_a_rotation = distance != 0 and (masks[distance] | masks.get(opposite, 0)) == all_ones(word.bits)
        if not is_a_rotation:
            terms.append(_shifted(builder, word, distance, masks[distance]))
        elif distance > 0:
            terms.append(builder.shifted("rotl", word, distance))
    return terms


def _only_shift(rows: list[int], deadline: Deadline) -> tuple[int, int] | None:
    """The distance and the mask of N, if the matrix of one word is 1 + N for one masked shift N."""
    bits = len(rows)
    masks = _diagonals(rows, bits, deadline)[0, 0]
    if len(masks) != 2 or masks.get(0) != all_ones(bits):
        return None
    distance = max(masks, key=abs)
    return distance, masks[distance]


def _doubling(piece: Program, builder: Builder, state: list[Word], distance: int, mask: int) -> list[Program]:
    """For 1 + N, where N is one masked shift. Its inverse is (1 + N)(1 + N²)(1 + N⁴)..., until the power is zero."""
    word = state[piece.changed[0]]
    steps = []
    while mask:
        mixed = builder.combined("xor", word, _shifted(builder, word, distance, mask))
        steps.append(changed_to(piece, state, [mixed]))
        if distance > 0:
            mask &= mask << distance
        else:
            mask &= mask >> -distance
        distance *= 2
    return steps
