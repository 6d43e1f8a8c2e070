"""Families of rules: those that differ only by a relabelling of the states and by mirroring."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations, product

from carev_sat.circuits.tables import Table
from carev_sat.mathematics.digits import index_of
from carev_sat.runtime.deadline import Deadline


def symmetries(states: int, width: int, mirror: bool) -> Iterator[tuple[list[int], Sequence[int]]]:
    """Each as (source, relabel): the image of a table has `relabel[table[source[r]]]` at r."""
    directions = (1, -1) if mirror else (1,)
    for relabel in permutations(range(states)):
        inverse = [relabel.index(state) for state in range(states)]
        for direction in directions:
            yield [index_of(word[::direction], states) for word in product(inverse, repeat=width)], relabel


class Families:
    """The families met so far. Testing membership by search avoids listing all d! relabellings."""

    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._by_invariant: defaultdict[object, list[_Shape]] = defaultdict(list)

    def add(self, rule: Table) -> bool:
        """Record the rule's family, and say whether it is new."""
        shapes = _Shape(rule, 1), _Shape(rule, -1)
        alike = ((shape, known) for shape in shapes for known in self._by_invariant[shape.invariant])
        if any(self._extends(shape, known, {}) for shape, known in alike):
            return False
        self._by_invariant[shapes[0].invariant].append(shapes[0])
        return True

    def _extends(self, ours: "_Shape", theirs: "_Shape", relabel: dict[int, int]) -> bool:
        """Whether a partial relabelling extends to one that turns `ours` into `theirs`."""
        self._deadline.check()
        known = -1
        # The outputs of words over the states placed so far force the places of more states.
        while known < len(relabel):
            known = len(relabel)
            for word in product(list(relabel), repeat=ours.width):
                output = theirs.outputs[tuple(map(relabel.__getitem__, word))]
                if relabel.setdefault(ours.outputs[word], output) != output:
                    return False
        if len(set(relabel.values())) < len(relabel):
            return False
        states = range(len(ours.colours))
        free = next((state for state in states if state not in relabel), None)
        if free is None:
            return True
        unused = (state for state in states if state not in relabel.values())
        alike = (state for state in unused if ours.colours[free] == theirs.colours[state])
        return any(self._extends(ours, theirs, relabel | {free: state}) for state in alike)


class _Shape:
    """A table, with a colour for each state that no relabelling changes."""

    def __init__(self, rule: Table, direction: int) -> None:
        self.width = rule.width
        words = product(range(rule.states), repeat=rule.width)
        self.outputs = {word[::direction]: output for word, output in zip(words, rule.outputs, strict=True)}
        self.colours = [0] * rule.states
        # A state's colour sums up where it occurs. The second round also takes in the colours of those beside it.
        for _ in range(2):
            roles: list[list[int]] = [[] for _ in self.colours]
            for word, output in self.outputs.items():
                cells = (*word, output)
                pattern = hash(tuple((cells.index(state), self.colours[state]) for state in cells))
                for place, state in enumerate(cells):
                    roles[state].append(hash((place, pattern)))
            self.colours = [hash(tuple(sorted(each))) for each in roles]
        self.invariant = tuple(sorted(self.colours))
