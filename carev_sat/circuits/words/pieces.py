"""Cutting a program wherever no more words are live than its state has. The pieces in turn are the whole."""

from __future__ import annotations

from collections.abc import Iterator

from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, Word, count_uses


def pieces_of(program: Program) -> Iterator[Program]:
    """Yield programs that give this one when they are applied in turn.

    A word is *live* from the operation that makes it to the last that uses it. At each cut, a new word takes the place
    in the state of one that has died. A last piece puts the words in their order, if need be.
    """
    builder = Builder()
    zero = builder.constant(0, program.bits)
    uses_left = count_uses(program)
    uses_left.update(program.outputs)
    state = program.inputs
    # A dict serves as a set that keeps its order.
    live = dict.fromkeys(word for word in state if uses_left[word])
    working = [word for word in program.operations if word.parts]
    for word in working[:-1]:
        live[word] = None
        for part in word.parts:
            uses_left[part] -= 1
            if not uses_left[part]:
                live.pop(part, None)
        if len(live) <= len(state) and all(each.bits == program.bits for each in live):
            # With fewer words than the state has, information is lost, and zeros take the empty places.
            new = (each for each in live if each not in state)
            later = tuple(each if each in live else next(new, zero) for each in state)
            yield _on_its_own(Program(state, later), builder)
            state = tuple(builder.input(zero.bits) if each is zero else each for each in later)
    for piece in _last_pieces(state, program.outputs):
        yield _on_its_own(piece, builder)


def _last_pieces(state: tuple[Word, ...], outputs: tuple[Word, ...]) -> list[Program]:
    """The last operation is a piece apart from the change of order, which makes each of the two simpler."""
    if len(set(outputs)) == len(state):
        new = (each for each in outputs if each not in state)
        in_place = tuple(each if each in outputs else next(new, each) for each in state)
        if in_place not in (state, outputs):
            return [Program(state, in_place), Program(in_place, outputs)]
    return [Program(state, outputs)]


def _on_its_own(piece: Program, builder: Builder) -> Program:
    """Return the piece with inputs of its own, so that nothing is assumed of them from earlier pieces."""
    inputs = [builder.input(piece.bits) for _ in piece.inputs]
    return Program(inputs, builder.applied(piece, inputs))


def lines_of(piece: Program) -> tuple[int, int] | None:
    """Return the first and last line of the source that it has operations from, or None if it has none."""
    lines = [word.line for word in piece.operations if word.parts]
    if not lines:
        return None
    return min(lines), max(lines)


def fingerprint(piece: Program) -> tuple[object, ...]:
    """Return a key that is equal for pieces that are alike, operation by operation."""
    places = {word: place for place, word in enumerate((*piece.inputs, *piece.operations))}
    operations = [
        (word.operation, word.bits, word.number, *map(places.__getitem__, word.parts)) for word in piece.operations
    ]
    outputs = [places[word] for word in piece.outputs]
    return (*operations, *outputs)
