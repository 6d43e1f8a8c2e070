"""A program bit by bit: as a circuit, and where it is linear, as a matrix. Bit 0 of a word comes first here."""

from __future__ import annotations

from collections.abc import Sequence
from operator import xor
from typing import TypeVar, assert_never

from carev_sat.circuits.nodes import ONE, ZERO, Node, Product, complement, sum_of
from carev_sat.circuits.words.program import Program, Word

Bit = TypeVar("Bit")
_WIRES_OF_AN_ADDER = 12


def _moved(word: Word, bits: list[Bit], zero: Bit) -> list[Bit]:
    """For an operation that only moves its part's bits."""
    amount = word.number
    if word.operation == "shl":
        return [zero] * amount + bits[: word.bits - amount]
    if word.operation == "rotl":
        return bits[-amount:] + bits[:-amount]
    kept = bits[amount : amount + word.bits]
    return kept + [bits[-1] if word.operation in ("sar", "extend") else zero] * (word.bits - len(kept))


def gates_of(program: Program, inputs: Sequence[list[Node]]) -> list[list[Node]]:
    made = dict(zip(program.inputs, inputs, strict=True))
    for word in program.operations:
        made[word] = _gates(word, *(made[part] for part in word.parts))
    return [made[word] for word in program.outputs]


def wires_of(program: Program) -> int:
    """About the size of those gates."""

    def adders(word: Word) -> int:
        return word.parts[1].ones.bit_count() // 2 + 1 if word.operation == "mul" else word.operation in ("add", "sub")

    operations = sum(word.bits * (2 + _WIRES_OF_AN_ADDER * adders(word)) for word in program.operations)
    return operations + program.bits * len(program.inputs)


def _gates(word: Word, *parts: list[Node]) -> list[Node]:
    match word.operation:
        case "input" | "constant":
            return [ONE if word.number >> bit & 1 else ZERO for bit in range(word.bits)]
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
            total: list[Node] = [ZERO] * word.bits
            for place, factor in enumerate(parts[1]):
                total[place:] = _added(total[place:], [_and(bit, factor) for bit in parts[0]], ZERO)
            return total
        case "shl" | "shr" | "sar" | "rotl" | "resize" | "extend":
            return _moved(word, parts[0], ZERO)
        case _:
            assert_never(word.operation)


def _xor(*bits: Node) -> Node:
    return sum_of([bit for bit in bits if bit is not ZERO])


def _and(a: Node, b: Node) -> Node:
    return ZERO if ZERO in (a, b) else b if a is ONE else a if b is ONE else Product((a, b))


def _added(ours: list[Node], theirs: list[Node], carry: Node) -> list[Node]:
    total = []
    for a, b in zip(ours, theirs, strict=False):
        differs = _xor(a, b)
        total.append(_xor(differs, carry))
        carry = _xor(_and(a, b), _and(differs, carry))
    return total


def matrix_of(program: Program, places: Sequence[int]) -> list[int] | None:
    """The linear part, if the words at `places` go through a map that is affine over bits, whatever the others are.

    Bit b of the k-th of those words has the index k·bits + b. Entry i has the inputs whose XOR is output i.
    """
    bits = program.bits
    rows = {program.inputs[place]: [1 << k * bits + b for b in range(bits)] for k, place in enumerate(places)}
    for word in program.operations:
        parts = [rows[part] for part in word.parts if part in rows]
        if not parts:
            continue
        if word.operation in ("xor", "not") or word.joins_disjoint_bits:
            rows[word] = list(map(xor, *parts)) if len(parts) == 2 else parts[0]
        elif len(word.parts) == 1:
            rows[word] = _moved(word, parts[0], 0)
        elif word.operation in ("and", "or") and word.parts[1].is_constant:
            passed = word.parts[1].number if word.operation == "and" else ~word.parts[1].number
            rows[word] = [row if passed >> bit & 1 else 0 for bit, row in enumerate(parts[0])]
        elif word.operation == "mul" and word.parts[1].is_constant and word.parts[1].number.bit_count() == 1:
            rows[word] = ([0] * (word.parts[1].number.bit_length() - 1) + parts[0])[: word.bits]
        else:
            return None
    return [row for place in places for row in rows.get(program.outputs[place], [0] * bits)]
