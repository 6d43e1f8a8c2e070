"""The characteristic polynomial of a binary affine map, from one bit of one run.

Theorem. From three cells on, the map has a cycle of 2^n - 1 rows iff that polynomial is primitive. If it is
irreducible, it is the least recurrence of each bit of any run of the linear part that is not all zeros.
"""

from collections.abc import Iterator

from flint import nmod_poly

from carev_sat.circuits.words.program import join, split
from carev_sat.engines.algebra.sequences import order_in_field
from carev_sat.model.automaton import Automaton
from carev_sat.runtime.deadline import Deadline


def is_maximal(automaton: Automaton, deadline: Deadline) -> bool:
    recurrence = full_recurrence(automaton, deadline)
    if recurrence is None or not recurrence[0] or [times for _, times in recurrence.factor()[1]] != [1]:
        return False
    return order_in_field(nmod_poly([0, 1], 2), recurrence, deadline) == (1 << automaton.n) - 1


def full_recurrence(automaton: Automaton, deadline: Deadline) -> nmod_poly | None:
    """By Berlekamp and Massey's method. None unless its degree is n, which makes it the characteristic polynomial."""
    connection, earlier, length, gap, history = 1, 1, 0, 1, 0
    for time, bit in enumerate(_last_bits(automaton, deadline)):
        history = history << 1 | bit
        if (connection & history).bit_count() % 2:
            corrected = connection ^ earlier << gap
            if 2 * length <= time:
                earlier, length, gap = connection, time + 1 - length, 0
            connection = corrected
        gap += 1
    return nmod_poly([connection >> k & 1 for k in range(length, -1, -1)], 2) if length == automaton.n else None


def _last_bits(automaton: Automaton, deadline: Deadline) -> Iterator[int]:
    """Those of 2n rows of the linear part's run from the row 0...01."""
    n, row = automaton.n, 1
    if program := automaton.program:
        state, offset = split(row, len(program.inputs), program.bits), program([0] * len(program.inputs))
        for _ in deadline.watched(range(2 * n)):
            yield state[-1] & 1
            state = list(map(int.__xor__, program(state), offset))
        return
    masks = [sum(1 << n - 1 - source for source in automaton.affine_at(cell).weights) for cell in range(n)]
    for _ in deadline.watched(range(2 * n)):
        yield row & 1
        row = join([(mask & row).bit_count() % 2 for mask in masks], 1)
