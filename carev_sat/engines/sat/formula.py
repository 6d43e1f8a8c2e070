"""From an automaton to its formula."""

from carev_sat.model.automaton import Automaton
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.limits import vertex_count
from encoders.cnf.pairs import PairsEncoding
from encoders.cnf.plain import PlainEncoding
from encoders.cnf.rows import Encoding, Question

MAX_LITERALS = 40_000_000
_PLAIN_UP_TO_BITS = 12


def encode(automaton: Automaton, name: str) -> Encoding:
    lattice = automaton.lattice
    vertex_count(lattice.states, lattice.width)
    question = _question(automaton)
    plain, pairs = PlainEncoding(question), PairsEncoding(question)
    if name == "auto":
        # A tiny lattice is quick either way, and the plain formula is the smaller by far.
        tiny = lattice.n * (lattice.states - 1).bit_length() <= _PLAIN_UP_TO_BITS
        name = "plain" if tiny or pairs.literal_count() > MAX_LITERALS else "pairs"
    encoding = plain if name == "plain" else pairs
    if encoding.literal_count() > MAX_LITERALS:
        raise InputError(
            f"the formula would pass the limit of {MAX_LITERALS:,} literals; "
            "use the tree (verify without --engine), which takes any size"
        )
    return encoding


def _question(automaton: Automaton) -> Question:
    lattice, copies, constants = automaton.lattice, [], []
    for cell in (*range(-lattice.left, 0), *range(lattice.n, lattice.n + lattice.right)):
        source = lattice.boundary.source(cell, lattice.n)
        if source is None:
            constants.append((cell + lattice.left, lattice.boundary.constant(cell)))
        else:
            copies.append((cell + lattice.left, source + lattice.left))
    return Question(
        tables=automaton.tables,
        states=lattice.states,
        width=lattice.width,
        left=lattice.left,
        n=lattice.n,
        ring=lattice.boundary.is_ring,
        copies=tuple(copies),
        constants=tuple(constants),
    )
