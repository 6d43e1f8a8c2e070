"""The inverse of a reversible map as a program: its pieces undone in reverse, written out, and read back as a check."""

from __future__ import annotations

import random
from collections.abc import Iterator
from functools import cache

from carev_sat.circuits.evaluation import packed, unpacked
from carev_sat.circuits.words.building import Builder
from carev_sat.circuits.words.program import Program, join, split
from carev_sat.engines.words.decide import closed_inverse
from carev_sat.engines.words.linear import MAX_BITS, program_of_matrix
from carev_sat.model.automaton import Automaton
from carev_sat.model.maps.program import ProgramMap
from carev_sat.notation.code import form
from carev_sat.notation.code.languages.wrapping import MAX_WORD_BITS
from carev_sat.notation.code.writing import CWriter, Line, PythonWriter, Writer
from carev_sat.notation.values import Given
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError

WRITERS: dict[str, type[Writer]] = {"c": CWriter, "python": PythonWriter, "code": Writer}
_MOST_LINES, _ROWS_TRIED = 20_000, 32


def inverse_text(automaton: Automaton, language: str, deadline: Deadline) -> str:
    words, bits = automaton.lattice.layers, automaton.lattice.size
    if automaton.states != 2 or bits > MAX_WORD_BITS or len(automaton.lattice.shape) > 1:
        raise InputError(f"code is written for words of up to {MAX_WORD_BITS:,} bits; leave --to out")
    names = automaton.lattice.word_names or ["x", *(f"x{place}" for place in range(1, words))]
    text = WRITERS[language](names, bits).whole(list(_lines(automaton, deadline)))
    read_back = form.read(text, Given(n=bits if language == "python" else None)).map
    assert isinstance(read_back, ProgramMap) and len(read_back.word_names) == words
    rng = random.Random(0)
    for row in deadline.watched([0, 2**automaton.n - 1, *(rng.getrandbits(automaton.n) for _ in range(_ROWS_TRIED))]):
        image = packed(automaton.step(unpacked(row, automaton.n), deadline))
        if join(read_back.program(split(image, words, bits)), bits) != row:
            raise FaultError(f"the inverse does not undo the map:\n{text}")
    return text


def _lines(automaton: Automaton, deadline: Deadline) -> Iterator[Line]:
    steps = automaton.steps or (automaton,)
    names = [part.name for part in automaton.parts.steps] or ["the map"]
    if len(steps) * automaton.rounds > _MOST_LINES:
        raise UndecidedError(f"an inverse exists, but it has over {_MOST_LINES:,} lines; invert one round")

    @cache
    def undoing(step: Automaton) -> list[Program] | None:
        piece = step.program or _as_a_program(step, deadline)
        return closed_inverse(piece, deadline) if piece else None

    for step, name in deadline.watched(list(zip(steps, names, strict=True))[::-1] * automaton.rounds):
        if (line := undoing(step)) is None:
            raise UndecidedError(
                f"an inverse exists, but we know no closed form for {name}; `carev-sat run --backward` undoes it"
            )
        yield line


def _as_a_program(step: Automaton, deadline: Deadline) -> Program | None:
    """For any affine map of one word. Its last cell is bit 0."""
    if step.n > MAX_BITS or step.lattice.layers > 1 or not step.affine_rules:
        return None
    rules = [step.affine_at(cell) for cell in reversed(range(step.n))]
    rows = [sum(1 << step.n - 1 - cell for cell in rule.weights) for rule in rules]
    return program_of_matrix(Builder(), rows, sum(rule.constant << bit for bit, rule in enumerate(rules)), deadline)
