"""Growing the tree level by level, with the exact set of nodes at each level.

Theorem. The automaton is reversible iff every node of level n holds a predecessor: a map of a finite
set to itself is one-to-one just when it is onto. The set of a level fixes the set of the next, so
the sets repeat in the end, and `LevelSets` reaches level n from there.
"""

from collections import defaultdict
from itertools import chain

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.level_sets import LevelSets
from carev_sat.engines.tree.orphans import orphan_below, probe
from carev_sat.engines.tree.stages import Stage, Stages
from carev_sat.model.automaton import Automaton
from carev_sat.model.rows.configuration import Configuration, from_runs, runs_of
from carev_sat.results.evidence import TreeSize
from carev_sat.results.tree import Node, Tree, TreeFailure, rmt_sets
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, UndecidedError
from carev_sat.runtime.limits import MAX_VERTICES

# Budgets are counted in rows, since a node has up to 256 of them.
QUICK_BUDGET = 600_000
FULL_BUDGET = 12_000_000
# A quick tree also stops after about a second's steps. Following a row of this many RMTs counts as two.
_QUICK_STEPS, _RMTS_IN_A_STEP = 2_500_000, 500
# A tree this large is likelier to be irreversible, so single branches are tried for an orphan.
_PROBE_AFTER_ROWS = 20_000
_PROBED_NODES = 100
# What Python keeps for a node beside its rows weighs as much as this many.
_NODE_OVERHEAD_ROWS = 16


def cost(automaton: Automaton, options: Options) -> float:
    """Most trees are tiny, and the budget stops the others."""
    if not automaton.has_tables(MAX_VERTICES):
        raise InputError(
            f"the tree takes tables, with a limit of {MAX_VERTICES} de Bruijn vertices; leave --engine out"
        )
    return costs.A_SMALL_TREE


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    """The tree's verdict. Past the budget it is undecided, with the tree as far as it grew."""
    growth = _Growth(automaton, deadline, QUICK_BUDGET if options.quick else FULL_BUDGET, options.quick)
    try:
        failure, orphan = growth.find_failure()
    except _Outgrown:
        reason = f"the tree outgrew its budget at {len(growth.nodes):,} nodes"
        return Answer(None, tree=growth.tree(None), reason=reason)
    tree = growth.tree(failure)
    if failure:
        return Answer(False, orphan=orphan, tree=tree)
    return Answer(True, tree=tree, evidence=TreeSize(tree.nodes, tree.last_level))


class _Outgrown(UndecidedError):
    pass


class _Growth:
    def __init__(self, automaton: Automaton, deadline: Deadline, budget: int, quick: bool) -> None:
        self.automaton, self.wiring, self.deadline = automaton, automaton.wiring, deadline
        self.stages = Stages(automaton)
        self.max_nodes = budget // (len(self.stages.root) + _NODE_OVERHEAD_ROWS)
        if quick:
            # Each node has d children, and a row of many RMTs takes longer.
            steps_a_row = self.wiring.states * (1 + len(automaton.tables[0]) / _RMTS_IN_A_STEP)
            self.max_nodes = min(
                self.max_nodes, int(_QUICK_STEPS / steps_a_row) // (len(self.stages.root) + _NODE_OVERHEAD_ROWS)
            )
        self.max_stored = max(budget, QUICK_BUDGET) // 2
        self.nodes: list[Node] = []
        self.index: dict[Node, int] = {}
        # The nodes by their count of RMTs, and those that would hold no predecessor at level n.
        self.with_size: defaultdict[int, set[int]] = defaultdict(set)
        self.unclosed: set[int] = set()
        self.children: defaultdict[Stage, dict[int, tuple[int, ...]]] = defaultdict(dict)
        self.next_level: dict[tuple[Stage, frozenset[int]], frozenset[int]] = {}
        self.new_by_level: defaultdict[int, int] = defaultdict(int)
        root = frozenset([self._add(self.stages.root, 0)])
        self.levels = LevelSets(root, self.stages.regular, len(automaton.tables))

    def tree(self, failure: TreeFailure | None) -> Tree:
        return Tree(tuple(self.new_by_level.items()), failure, self.nodes, list(self.children.values()))

    def find_failure(self) -> tuple[TreeFailure | None, Configuration | None]:
        """The first failing node and an orphan, if there are any."""
        levels, probed = self.levels, not self.automaton.is_uniform_ring
        while levels.position < self.wiring.n:
            self.deadline.check()
            if not probed and len(self.nodes) * len(self.stages.root) > _PROBE_AFTER_ROWS:
                probed = True
                if found := self._probe():
                    return TreeFailure(self.wiring.n, found[0], rmt_sets(found[1]), _UNCLOSED), found[0]
            levels.push(self._expand(self.stages.at(levels.position), levels.last))
            if failed := self._miscounted() or self._unclosed():
                return failed
            if levels.stored > self.max_stored:
                raise _Outgrown
        return None, None

    def _expand(self, stage: Stage, level: frozenset[int]) -> frozenset[int]:
        if (stage, level) not in self.next_level:
            children, index, depth = self.children[stage], self.index, self.levels.position + 1
            followers = [follow.__getitem__ for follow in stage.follow]
            for parent in sorted(level.difference(children)):
                if len(index) > self.max_nodes:
                    raise _Outgrown
                if parent % 64 == 0:
                    self.deadline.check()
                node = self.nodes[parent]
                children[parent] = tuple(
                    [
                        index[child] if child in index else self._add(child, depth)
                        for child in [tuple(map(follow, node)) for follow in followers]
                    ]
                )
            self.next_level[stage, level] = frozenset(chain.from_iterable(map(children.__getitem__, level)))
        return self.next_level[stage, level]

    def _add(self, node: Node, depth: int) -> int:
        self.index[node] = number = len(self.nodes)
        self.nodes.append(node)
        self.new_by_level[depth] += 1
        self.with_size[sum(map(int.bit_count, node))].add(number)
        if not self.stages.closes(node):
            self.unclosed.add(number)
        return number

    def _miscounted(self) -> tuple[TreeFailure, Configuration | None] | None:
        """Under a bijection, d^(n-i) rows share the first i outputs, which fixes a node's count of RMTs.

        The count runs set by set, with repeats. Two rows that it took for one would be a collision.
        """
        wiring, level = self.wiring, self.levels.position
        if not wiring.boundary.is_ring:
            expected = wiring.states ** (wiring.window + wiring.window_start(level) - level)
        elif level <= wiring.n - (wiring.width - 1):
            expected = wiring.states**wiring.width
        else:
            return None
        wrong = self.levels.last - self.with_size[expected]
        if not wrong:
            return None
        size, number = min((sum(map(int.bit_count, self.nodes[number])), number) for number in wrong)
        word, node = self._word_to(number, level), self.nodes[number]
        reason = f"it holds {size} RMTs, where every node of this level needs {expected}"
        orphan = orphan_below(self.stages, word, node, self.deadline)
        return TreeFailure(level, word, rmt_sets(node), reason), orphan

    def _unclosed(self) -> tuple[TreeFailure, Configuration | None] | None:
        """A collision on a ring whose size divides n, repeated, is a collision on n cells."""
        n, level = self.wiring.n, self.levels.position
        divides = self.wiring.boundary.is_ring and n % level == 0 and level % len(self.automaton.tables) == 0
        if not (level == n or divides) or self.unclosed.isdisjoint(self.levels.last):
            return None
        number = min(self.unclosed & self.levels.last)
        word = self._word_to(number, level)
        reason = _UNCLOSED if level == n else f"{_UNCLOSED} on a ring of {level}, and {level} divides n"
        failure = TreeFailure(level, word, rmt_sets(self.nodes[number]), reason)
        return failure, word if level == n else self._orphan_like(word)

    def _orphan_like(self, word: Configuration) -> Configuration | None:
        """An orphan of a smaller ring, repeated, may have predecessors with a longer period."""
        if len(runs_of(word)) == 1:
            stages, repeats = self.stages, self.wiring.n // word.size
            if not stages.closes(stages.power(stages.read(stages.identity, 0, word.cells()), repeats)):
                return from_runs([(word.cells(), repeats)])
        found = self._probe() if self.automaton.is_uniform_ring else None
        return found[0] if found else None

    def _probe(self) -> tuple[Configuration, Node] | None:
        return probe(self.stages, _PROBED_NODES, self.deadline)

    def _word_to(self, number: int, level: int) -> Configuration:
        def step_back(cell: int, parents: frozenset[int], child: int) -> tuple[int, int]:
            children = self.children[self.stages.at(cell)]
            parent = next(parent for parent in parents if child in children[parent])
            return parent, children[parent].index(child)

        _, runs = self.levels.walk_back(number, level, step_back)
        return from_runs((bytes(outputs), repeats) for outputs, repeats in runs)


_UNCLOSED = "no set leads back to its own sibling set, so these outputs have no predecessor"
