"""The views of a map that is made of steps, from those of its steps."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial, reduce
from typing import TypeVar

from carev_sat.circuits.affine import Affine
from carev_sat.circuits.circuit import Circuit
from carev_sat.circuits.nodes import Cell, Node
from carev_sat.mathematics.powers import power_by_squaring
from carev_sat.mathematics.residues import Packing, cyclic_product
from carev_sat.runtime.deadline import Deadline

State = TypeVar("State", bound=Hashable)


def iterated(function: Callable[[State], State], state: State, times: int, deadline: Deadline) -> State:
    """Once a state recurs, whole laps are skipped. It is found as Brent does, from a mark at each power of two."""
    mark, marked_at = state, 0
    done = 0
    while done < times:
        deadline.check()
        state = function(state)
        done += 1
        if state == mark:
            times = done + (times - done) % (done - marked_at)
        if done.bit_count() == 1:
            mark, marked_at = state, done
    return state


def folded(offset: int, ring: int) -> int:
    """The offset that leads to the same cell of the ring, in the range that starts at -(`ring` // 2)."""
    return (offset + ring // 2) % ring - ring // 2


def local_circuits_in_turn(circuits: Sequence[Circuit], period: int, ring: int) -> Circuit:
    """One local circuit for them all, on a ring of so many cells. Each step's outputs are built once, and shared."""
    rules = [[Circuit([output]) for output in circuit.outputs] for circuit in circuits]

    def rule_at(step: list[Circuit], cell: int) -> Circuit:
        return step[cell % len(step)]

    def output_of(cell: int) -> Node:
        # Backwards, the offsets that each step must give; then forwards, their nodes.
        needed = [{0}]
        for step in reversed(rules):
            read = (at + place for at in needed[-1] for place in rule_at(step, cell + at).places)
            needed.append({folded(offset, ring) for offset in read})
        nodes: dict[int, Node] = {offset: Cell(offset) for offset in needed.pop()}

        def seen(earlier: dict[int, Node], at: int, place: int) -> Node:
            return earlier[folded(at + place, ring)]

        for step in rules:
            nodes = {at: next(rule_at(step, cell + at).applied_to(partial(seen, nodes, at))) for at in needed.pop()}
        return nodes[0]

    return Circuit(map(output_of, range(period)))


def local_affine_in_turn(rules: Sequence[Affine], rounds: int, states: int, ring: int) -> Affine:
    """For one rule a step on a ring. Their polynomials multiply, mod t^ring - 1, and the offsets are `folded`."""

    def weights_of(rule: Affine) -> list[int]:
        weights = [0] * ring
        for offset, weight in rule.weights.items():
            weights[offset % ring] = (weights[offset % ring] + weight) % states
        return weights

    def then(first: tuple[int, list[int]], second: tuple[int, list[int]]) -> tuple[int, list[int]]:
        (first_constant, first_weights), (second_constant, second_weights) = first, second
        constant = (first_constant * sum(second_weights) + second_constant) % states
        return constant, cyclic_product(first_weights, second_weights, states)

    one_round = reduce(then, ((rule.constant, weights_of(rule)) for rule in rules))
    constant, weights = power_by_squaring(then, one_round, rounds)
    offsets = range(-(ring // 2), ring - ring // 2)
    return Affine(constant, {offset: weights[offset] for offset in offsets if weights[offset]})


def affine_cells_in_turn(steps: Sequence[Sequence[Affine]], rounds: int, states: int) -> tuple[Affine, ...]:
    """For steps that give each cell's own formula. A formula is packed in one integer, so that sums are quick."""
    n = len(steps[0])
    packing = Packing(states, n + 1)

    def then(first: Sequence[Affine], second: Sequence[Affine]) -> Sequence[Affine]:
        @cache
        def packed(cell: int) -> int:
            constant, weights = first[cell]
            return packing.pack([*(weights.get(source, 0) for source in range(n)), constant])

        cells = []
        for constant, weights in second:
            *sums, carried = packing.unpack(sum(packed(cell) * weight for cell, weight in weights.items()), n + 1)
            cells.append(Affine((constant + carried) % states, {cell: each for cell, each in enumerate(sums) if each}))
        return cells

    return tuple(power_by_squaring(then, reduce(then, steps), rounds))
