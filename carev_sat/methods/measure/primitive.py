"""The characteristic polynomial of a binary affine map, from one bit of one run.

Theorem. From three cells on, the map has a cycle of 2^n - 1 rows iff that polynomial is primitive. If it is
irreducible, it is the least recurrence of each bit of any run of the linear part that is not all zeros.
"""

from collections.abc import Iterator
from operator import xor

from flint import nmod_poly

from carev_sat.circuits.words.program import Program, join, split
from carev_sat.mathematics.polynomials import is_irreducible, order_in_field, variable
from carev_sat.mathematics.recurrences import least_recurrence
from carev_sat.model.automaton import Automaton
from carev_sat.runtime.deadline import Deadline


def is_maximal(automaton: Automaton, deadline: Deadline) -> bool:
    n, program = automaton.n, automaton.program
    run = _last_bits_of_words(program) if program else _last_bits_of_cells(automaton)
    bits = [next(run) for _ in deadline.watched(range(2 * n))]
    recurrence = least_recurrence(bits, 2)
    # Only with degree n is it the characteristic polynomial, and only with a constant term has t an order.
    if len(recurrence) - 1 != n or recurrence[0] == 0:
        return False
    characteristic = nmod_poly(recurrence, 2)
    return is_irreducible(characteristic) and order_in_field(variable(2), characteristic, deadline) == 2**n - 1


def _last_bits_of_cells(automaton: Automaton) -> Iterator[int]:
    """The last bit of each row of the linear part's run from the row 0...01."""
    n = automaton.n
    masks = [sum(1 << (n - 1 - source) for source in automaton.affine_at(cell).weights) for cell in range(n)]
    row = 1
    while True:
        yield row & 1
        row = join([(mask & row).bit_count() % 2 for mask in masks], 1)


def _last_bits_of_words(program: Program) -> Iterator[int]:
    """The same for a program, which is quicker to run than its matrix."""
    words = len(program.inputs)
    constants = program([0] * words)
    state = split(1, words, program.bits)
    while True:
        yield state[-1] & 1
        state = list(map(xor, program(state), constants))
