"""A program bit by bit: as a circuit, and where it is linear, as a matrix. Bit 0 of a word comes first here."""

from __future__ import annotations

from collections.abc import Sequence
from operator import xor
from typing import TypeVar, assert_never

from carev_sat.circuits.nodes import ONE, ZERO, Node, Product, complement, sum_of
from carev_sat.circuits.words.program import Program, Word

Bit = TypeVar("Bit")
_WIRES_OF_A_GATE = 2
_WIRES_OF_AN_ADDER = 12


def _moved(word: Word, bits: list[Bit], zero: Bit) -> list[Bit]:
    """Return the bits of a word whose operation only moves these `bits` of its part: a shift, or a change of width."""
    amount = word.number
    if word.operation == "shl":
        return [zero] * amount + bits[: word.bits - amount]
    if word.operation == "rotl":
        return bits[-amount:] + bits[:-amount]
    kept = bits[amount : amount + word.bits]
    padding = bits[-1] if word.operation in ("sar", "extend") else zero
    return kept + [padding] * (word.bits - len(kept))


def gates_of(program: Program, inputs: Sequence[list[Node]]) -> list[list[Node]]:
    """Return a node for each bit of each output, given one for each bit of each input."""
    made = dict(zip(program.inputs, inputs, strict=True))
    for word in program.operations:
        made[word] = _gates(word, *(made[part] for part in word.parts))
    return [made[word] for word in program.outputs]


def wires_of(program: Program) -> int:
    """Return about the size of the circuit that `gates_of` would build."""
    wires = program.bits * len(program.inputs)
    for word in program.operations:
        wires += word.bits * (_WIRES_OF_A_GATE + _WIRES_OF_AN_ADDER * _adders_of_a_bit(word))
    return wires


def _adders_of_a_bit(word: Word) -> int:
    if word.operation == "mul":
        # Each bit of the factor that may be 1 adds a row, which is half as long as the word on average.
        return word.parts[1].ones.bit_count() // 2 + 1
    if word.operation in ("add", "sub"):
        return 1
    return 0


def _gates(word: Word, *parts: list[Node]) -> list[Node]:
    match word.operation:
        case "input" | "constant":
            return [ONE if (word.number >> bit) & 1 else ZERO for bit in range(word.bits)]
        case "not":
            return list(map(complement, parts[0]))
        case "xor":
            return list(map(_xor, *parts))
        case "and":
            return list(map(_and, *parts))
        case "or":
            return [_xor(a, b, _and(a, b)) for a, b in zip(*parts, strict=True)]
        case "add":
            return _added(parts[0], parts[1], ZERO)
        case "sub":
            return _added(parts[0], list(map(complement, parts[1])), ONE)
        case "mul":
            return _multiplied(parts[0], parts[1])
        case "shl" | "shr" | "sar" | "rotl" | "resize" | "extend":
            return _moved(word, parts[0], ZERO)
        case _:
            assert_never(word.operation)


def _xor(*bits: Node) -> Node:
    return sum_of([bit for bit in bits if bit is not ZERO])


def _and(a: Node, b: Node) -> Node:
    if ZERO in (a, b):
        return ZERO
    if a is ONE:
        return b
    if b is ONE:
        return a
    return Product((a, b))


def _added(ours: list[Node], theirs: list[Node], carry: Node) -> list[Node]:
    """Return the sum by a ripple of carries. It is as long as the shorter of the two."""
    total = []
    for a, b in zip(ours, theirs, strict=False):
        differs = _xor(a, b)
        total.append(_xor(differs, carry))
        carry = _xor(_and(a, b), _and(differs, carry))
    return total


def _multiplied(ours: list[Node], theirs: list[Node]) -> list[Node]:
    """Return the low half of the product, by long multiplication."""
    total: list[Node] = [ZERO] * len(ours)
    for place, factor in enumerate(theirs):
        row = [_and(bit, factor) for bit in ours]
        total[place:] = _added(total[place:], row, ZERO)
    return total


def matrix_of(program: Program, places: Sequence[int]) -> list[int] | None:
    """Return the linear part, if the words at `places` go through a map that is affine over bits for any other words.

    Bit b of the k-th of those words has the index k·bits + b. Entry i is a mask of the inputs whose XOR is output i.
    """
    bits = program.bits
    # A word that does not depend on those at `places` has no masks.
    masks_of = {program.inputs[place]: [1 << (k * bits + b) for b in range(bits)] for k, place in enumerate(places)}
    for word in program.operations:
        parts = [masks_of[part] for part in word.parts if part in masks_of]
        if parts:
            masks = _masks(word, parts)
            if masks is None:
                return None
            masks_of[word] = masks
    return [mask for place in places for mask in masks_of.get(program.outputs[place], [0] * bits)]


def _masks(word: Word, parts: list[list[int]]) -> list[int] | None:
    """Return a mask for each bit of the word, from those of the parts that have any. None means it is not affine."""
    if word.operation in ("xor", "not") or word.joins_disjoint_bits:
        if len(parts) == 1:
            return parts[0]
        return list(map(xor, *parts))
    if len(word.parts) == 1:
        return _moved(word, parts[0], 0)
    if not word.parts[1].is_constant:
        return None
    constant = word.parts[1].number
    if word.operation in ("and", "or"):
        # The constant fixes some bits, and lets the others pass.
        passed = constant if word.operation == "and" else ~constant
        return [mask if (passed >> bit) & 1 else 0 for bit, mask in enumerate(parts[0])]
    if word.operation == "mul" and constant.bit_count() == 1:
        shift = constant.bit_length() - 1
        return ([0] * shift + parts[0])[: word.bits]
    return None
