"""The pair graph's answers: at one size, and at all sizes."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.pair import beams, chain, ring, shortcuts
from carev_sat.engines.pair.components import SearchableGraph
from carev_sat.engines.pair.graph import CellPair, Outgrown, PairGraph
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.results.evidence import Argument
from carev_sat.results.spectrum import SizePattern, Spectrum
from carev_sat.rules.reading import held
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

MAX_VERTICES, MAX_LANDSCAPE_VERTICES = 2**12, 2**14
# Up to about here, Python finishes before numba has loaded.
PYTHON_EDGES = 1_500_000
# Up to here, building the whole graph is quicker than any shortcut.
_TINY_EDGES = 4000
Result = TypeVar("Result")
# Makes the graph of a table.
Graphs = Callable[[bytes], SearchableGraph]


def cost(automaton: Automaton, options: Options) -> float:
    if not (automaton.has_tables(MAX_VERTICES) or _is_landscape(automaton)):
        raise InputError(
            f"the pair graph has a limit of {MAX_VERTICES:,} de Bruijn vertices, or width 15 for a landscape",
            mend="leave " + option("--engine") + " out",
        )
    edges = _edges(automaton)
    if edges <= PYTHON_EDGES:
        seconds = costs.A_PAIR_EDGE_IN_PYTHON * edges
    else:
        seconds = costs.LOADING_NUMPY + costs.LOADING_NUMBA + costs.A_PAIR_EDGE_IN_A_KERNEL * edges
    if automaton.boundary.is_ring and automaton.period > 1:
        # On a ring of several rules, each pair is followed on its own.
        return seconds * edges
    return seconds


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    collision = find_collision(automaton, deadline)
    if collision:
        return Answer(False, collision)
    return Answer(True, evidence=Argument.NO_WALK)


def find_collision(automaton: Automaton, deadline: Deadline) -> Collision | None:
    """Two rows with one image, or None if there are none. A shortcut goes first where there is one."""
    if automaton.is_uniform_ring:
        table = automaton.tables[0]
        graph = PairGraph(table, automaton.wiring, deadline)
        if quick := shortcuts.ring_collision(graph, automaton.n):
            return quick
        return _with_graphs(automaton, deadline, lambda graphs: ring.find_collision(graphs(table), automaton.n))
    if automaton.boundary.is_ring or automaton.n <= automaton.wiring.width:
        return chain.find_collision(automaton, partial(SearchableGraph, wiring=automaton.wiring, deadline=deadline))
    if automaton.period == 1 and _edges(automaton) > _TINY_EDGES:
        graph = PairGraph(automaton.tables[0], automaton.wiring, deadline)
        if quick := shortcuts.open_collision(automaton, graph):
            return quick
    return _with_graphs(automaton, deadline, partial(chain.find_collision, automaton))


def spectrum_of(automaton: Automaton, deadline: Deadline) -> Spectrum:
    """The verdicts of one rule at all sizes and on the line. The whole graph settles what shortcuts leave open."""
    table = automaton.tables[0]
    on_a_ring = automaton.is_uniform_ring
    quick = SearchableGraph(table, automaton.wiring, deadline)
    diamond = shortcuts.diamond(quick)
    constant = shortcuts.constant_collision(quick, 1)
    is_refuted_on_rings = bool(constant or diamond)
    aperiodic = None
    if not (on_a_ring and is_refuted_on_rings):
        aperiodic = beams.find_aperiodic_pair(quick)
    # On the line, onto means that no two walks part and meet again (Hedlund), which would put a pair u ≠ v in the
    # diagonal's component. One-to-one means that no such pair lies on a cycle. A rule that is a permutation in an
    # end cell is onto, so there any cycle settles both.
    has_a_cycle = bool(constant or aperiodic)
    line_is_known = bool(diamond) or (has_a_cycle and quick.is_permutive_at_an_end())
    pattern = None
    if on_a_ring:
        pattern = _quick_ring_pattern(quick, constant, diamond, aperiodic)
    elif aperiodic:
        pattern = shortcuts.open_pattern(automaton, quick, aperiodic)

    def completed(graphs: Graphs) -> Spectrum:
        graph = graphs(table)
        components = []
        if not line_is_known or (on_a_ring and not pattern):
            components = list(graph.components())
        if pattern:
            sizes = pattern
        elif on_a_ring:
            sizes = ring.size_pattern(graph, components)
        else:
            sizes = chain.size_pattern(automaton, graphs)
        return Spectrum(
            **vars(sizes),
            rule=held(automaton.map),
            boundary=str(automaton.boundary),
            injective=not (line_is_known or components),
            surjective=not diamond and not any(component.has_diagonal for component in components),
        )

    if line_is_known and pattern:
        return completed(lambda _: quick)
    return _with_graphs(automaton, deadline, completed)


def _quick_ring_pattern(
    graph: PairGraph, constant: Collision | None, diamond: list[CellPair] | None, aperiodic: beams.AperiodicPair | None
) -> SizePattern | None:
    """The verdicts on all rings, if one of these shows that every long ring collides and the short ones are easy."""
    if constant:
        # Two constant rows collide on every ring.
        return shortcuts.pattern_if_refuted_from(graph, 1)
    if diamond:
        # A diamond fits on every ring that is as long as it is.
        return shortcuts.pattern_if_refuted_from(graph, len(diamond))
    if aperiodic:
        # From its longest loop on, its loops make up every length.
        return shortcuts.pattern_if_refuted_from(graph, aperiodic.closes_from)
    return None


def _with_graphs(automaton: Automaton, deadline: Deadline, work: Callable[[Graphs], Result]) -> Result:
    """Python goes first, and kernels take over from it where loading them is worth the time."""
    wiring = automaton.wiring
    if _edges(automaton) <= PYTHON_EDGES:
        budget: float = 2 * PYTHON_EDGES
        if _edges(automaton) <= _TINY_EDGES:
            # A long list is many steps on small sets, which kernels would not speed up.
            budget = math.inf
        with suppress(Outgrown):
            return work(partial(SearchableGraph, wiring=wiring, deadline=deadline, budget=budget))
    from carev_sat.engines.pair.compiled import CompiledGraph
    from carev_sat.runtime.threads import interruptibly

    return interruptibly(lambda own: work(partial(CompiledGraph, wiring=wiring, deadline=own)), deadline)


def _edges(automaton: Automaton) -> int:
    """How many edges the pair graph has, if the rule is balanced."""
    return int(automaton.states ** (2 * automaton.wiring.width - 1))


def _is_landscape(automaton: Automaton) -> bool:
    """Whether it is binary and a permutation in its own cell. Few pairs then survive trimming, so it may be wider."""
    if automaton.states != 2 or not automaton.has_tables(MAX_LANDSCAPE_VERTICES):
        return False
    own_bit = 1 << automaton.wiring.right
    tables = set(automaton.tables)
    return all(table[entry] != table[entry ^ own_bit] for table in tables for entry in range(len(table)))
