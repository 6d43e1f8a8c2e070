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
from carev_sat.runtime.messages import option

WRITERS: dict[str, type[Writer]] = {"c": CWriter, "python": PythonWriter, "code": Writer}
_MOST_LINES = 20_000
_ROWS_TRIED = 32


def inverse_text(automaton: Automaton, language: str, deadline: Deadline) -> str:
    """Returns the source of the inverse, in one of the languages of `WRITERS`. The map must be reversible."""
    words, bits = automaton.lattice.layers, automaton.lattice.size
    if automaton.states != 2 or bits > MAX_WORD_BITS or len(automaton.lattice.shape) > 1:
        raise InputError(
            f"code is written for words of up to {MAX_WORD_BITS:,} bits", mend="leave " + option("--to") + " out"
        )
    names = automaton.lattice.word_names or ["x", *(f"x{place}" for place in range(1, words))]
    text = WRITERS[language](names, bits).whole(list(_lines(automaton, deadline)))
    # Python's integers have no width, so its reader must be told one.
    given = Given(n=bits) if language == "python" else Given()
    read_back = form.read(text, given).map
    assert isinstance(read_back, ProgramMap) and len(read_back.word_names) == words
    if not _undoes(read_back.program, automaton, deadline):
        raise FaultError(f"the inverse does not undo the map:\n{text}")
    return text


def _undoes(inverse: Program, automaton: Automaton, deadline: Deadline) -> bool:
    """Whether it does so on the row of zeros, the row of ones and some random rows."""
    n, words, bits = automaton.n, automaton.lattice.layers, automaton.lattice.size
    rng = random.Random(0)
    rows = [0, 2**n - 1, *(rng.getrandbits(n) for _ in range(_ROWS_TRIED))]
    for row in deadline.watched(rows):
        image = packed(automaton.step(unpacked(row, n), deadline))
        if join(inverse(split(image, words, bits)), bits) != row:
            return False
    return True


def _lines(automaton: Automaton, deadline: Deadline) -> Iterator[Line]:
    """Yields the line that undoes each step, the last step first."""
    steps = automaton.steps or (automaton,)
    names = [part.name for part in automaton.parts.steps] or ["the map"]
    if len(steps) * automaton.rounds > _MOST_LINES:
        raise UndecidedError(f"an inverse exists, but it has over {_MOST_LINES:,} lines", mend="invert one round")

    @cache
    def undoing(step: Automaton) -> list[Program] | None:
        program = step.program or _as_a_program(step, deadline)
        if program is None:
            return None
        return closed_inverse(program, deadline)

    one_round_backwards = list(zip(reversed(steps), reversed(names), strict=True))
    for step, name in deadline.watched(one_round_backwards * automaton.rounds):
        line = undoing(step)
        if line is None:
            raise UndecidedError(
                f"an inverse exists, but we know no closed form for {name}", mend="`carev-sat run --backward` undoes it"
            )
        yield line


def _as_a_program(step: Automaton, deadline: Deadline) -> Program | None:
    """Returns a program for an affine map of one word, and None for any other map."""
    if step.n > MAX_BITS or step.lattice.layers > 1 or not step.affine_rules:
        return None
    # The last cell is bit 0.
    last = step.n - 1
    rules = [step.affine_at(last - bit) for bit in range(step.n)]
    matrix = [sum(1 << (last - cell) for cell in rule.weights) for rule in rules]
    constant = sum(rule.constant << bit for bit, rule in enumerate(rules))
    return program_of_matrix(Builder(), matrix, constant, deadline)
