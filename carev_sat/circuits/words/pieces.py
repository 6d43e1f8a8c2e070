"""Cutting a program wherever no more words are live than its state has. The pieces in turn are the whole."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, Word


def pieces_of(program: Program) -> Iterator[Program]:
    """A new word takes the place of one that has died. A last piece puts the words in their order, if need be."""
    uses = Counter(part for word in program.operations for part in word.parts) + Counter(program.outputs)
    state = program.inputs
    live, builder = dict.fromkeys(word for word in state if uses[word]), Builder()
    zero = builder.constant(0, program.bits)
    working = [word for word in program.operations if word.parts]
    for word in working[:-1]:
        live[word] = None
        for part in word.parts:
            uses[part] -= 1
            if not uses[part]:
                live.pop(part, None)
        if len(live) <= len(state) and all(each.bits == program.bits for each in live):
            # With fewer words than the state has, information is lost, and zeros take the empty places.
            new = (each for each in live if each not in state)
            later = tuple(each if each in live else next(new, zero) for each in state)
            yield _on_its_own(Program(state, later), builder)
            state = tuple(builder.input(zero.bits) if each is zero else each for each in later)
    # The last operation is a piece apart from the change of order, which makes each simpler.
    new = (each for each in dict.fromkeys(program.outputs) if each not in state)
    later = tuple(each if each in program.outputs else next(new, each) for each in state)
    if len(set(program.outputs)) == len(state) and later != state and later != program.outputs:
        yield _on_its_own(Program(state, later), builder)
        state = later
    yield _on_its_own(Program(state, program.outputs), builder)


def _on_its_own(piece: Program, builder: Builder) -> Program:
    """With inputs of its own, so that nothing is assumed of them from earlier pieces."""
    inputs = [builder.input(piece.bits) for _ in piece.inputs]
    return Program(inputs, builder.applied(piece, inputs))


def lines_of(piece: Program) -> tuple[int, int] | None:
    """The first and last line of the source that it has operations from."""
    lines = [word.line for word in piece.operations if word.parts]
    return (min(lines), max(lines)) if lines else None


def fingerprint(piece: Program) -> tuple[object, ...]:
    """Equal for pieces that are alike, operation by operation."""
    places: dict[Word, int] = {word: place for place, word in enumerate((*piece.inputs, *piece.operations))}
    operations = (
        (word.operation, word.bits, word.number, *map(places.__getitem__, word.parts)) for word in piece.operations
    )
    return *operations, *map(places.__getitem__, piece.outputs)
