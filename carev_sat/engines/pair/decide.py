"""The pair graph's answers: at one size, and at all sizes."""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.pair import beams, chain, ring, shortcuts
from carev_sat.engines.pair.components import SearchableGraph
from carev_sat.engines.pair.graph import Outgrown, PairGraph
from carev_sat.model.automaton import Automaton
from carev_sat.model.checks.replay import Collision
from carev_sat.results.evidence import Argument
from carev_sat.results.spectrum import Spectrum
from carev_sat.rules.reading import held
from carev_sat.runtime import costs
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError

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
            f"the pair graph has a limit of {MAX_VERTICES:,} de Bruijn vertices, or width 15 for a landscape; "
            "leave --engine out"
        )
    edges = _edges(automaton)
    if edges <= PYTHON_EDGES:
        seconds = costs.A_PAIR_EDGE_IN_PYTHON * edges
    else:
        seconds = costs.LOADING_NUMPY + costs.LOADING_NUMBA + costs.A_PAIR_EDGE_IN_A_KERNEL * edges
    # On a ring of several rules, each pair is followed on its own.
    return seconds * (edges if automaton.boundary.is_ring and automaton.period > 1 else 1)


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    collision = find_collision(automaton, deadline)
    return Answer(False, collision) if collision else Answer(True, evidence=Argument.NO_WALK)


def find_collision(automaton: Automaton, deadline: Deadline) -> Collision | None:
    if automaton.is_uniform_ring:
        graph = PairGraph(automaton.tables[0], automaton.wiring, deadline)
        if quick := shortcuts.ring_collision(graph, automaton.n):
            return quick
        return _with_graphs(
            automaton, deadline, lambda graphs: ring.find_collision(graphs(automaton.tables[0]), automaton.n)
        )
    if automaton.boundary.is_ring or automaton.n <= automaton.wiring.width:
        return chain.find_collision(automaton, partial(SearchableGraph, wiring=automaton.wiring, deadline=deadline))
    if automaton.period == 1 and _edges(automaton) > _TINY_EDGES:
        quick = shortcuts.open_collision(automaton, PairGraph(automaton.tables[0], automaton.wiring, deadline))
        if quick:
            return quick
    return _with_graphs(automaton, deadline, partial(chain.find_collision, automaton))


def spectrum_of(automaton: Automaton, deadline: Deadline) -> Spectrum:
    table, on_a_ring = automaton.tables[0], automaton.is_uniform_ring
    quick = SearchableGraph(table, automaton.wiring, deadline)
    diamond, constant = shortcuts.diamond(quick), shortcuts.constant_collision(quick, 1)
    is_refuted_on_rings = bool(constant or diamond)
    aperiodic = None if on_a_ring and is_refuted_on_rings else beams.find_aperiodic_pair(quick)
    # On the line, onto means that no two walks part and meet again (Hedlund), which would put a pair u ≠ v in the
    # diagonal's component. One-to-one means that no such pair lies on a cycle. A rule that is a permutation in an
    # end cell is onto, so there any cycle settles both.
    has_a_cycle = bool(constant or aperiodic)
    line_is_known = bool(diamond) or (has_a_cycle and quick.is_permutive_at_an_end())
    pattern = None
    if not on_a_ring:
        pattern = shortcuts.open_pattern(automaton, quick, aperiodic) if aperiodic else None
    elif constant:
        # Two constant rows collide on every ring.
        pattern = shortcuts.pattern_if_refuted_from(quick, 1)
    elif diamond:
        # A diamond fits on every ring that is as long as it is.
        pattern = shortcuts.pattern_if_refuted_from(quick, len(diamond))
    elif aperiodic:
        # From its longest loop on, its loops make up every length.
        pattern = shortcuts.pattern_if_refuted_from(quick, aperiodic.closes_from)

    def completed(graphs: Graphs) -> Spectrum:
        graph = graphs(table)
        found = [] if line_is_known and (pattern or not on_a_ring) else list(graph.components())
        sizes = pattern or (ring.size_pattern(graph, found) if on_a_ring else chain.size_pattern(automaton, graphs))
        return Spectrum(
            **vars(sizes),
            rule=held(automaton.map),
            boundary=str(automaton.boundary),
            injective=not (line_is_known or found),
            surjective=not diamond and not any(component.has_diagonal for component in found),
        )

    return completed(lambda _: quick) if line_is_known and pattern else _with_graphs(automaton, deadline, completed)


def _with_graphs(automaton: Automaton, deadline: Deadline, work: Callable[[Graphs], Result]) -> Result:
    """Python goes first, and kernels take over from it where loading them is worth the time."""
    wiring = automaton.wiring
    if _edges(automaton) <= PYTHON_EDGES:
        # A long list is many steps on small sets, which kernels would not speed up.
        budget = 2 * PYTHON_EDGES if _edges(automaton) > _TINY_EDGES else math.inf
        with suppress(Outgrown):
            return work(partial(SearchableGraph, wiring=wiring, deadline=deadline, budget=budget))
    from carev_sat.engines.pair.compiled import CompiledGraph
    from carev_sat.runtime.threads import interruptibly

    return interruptibly(lambda own: work(partial(CompiledGraph, wiring=wiring, deadline=own)), deadline)


def _edges(automaton: Automaton) -> int:
    """Of the pair graph of a balanced rule."""
    return int(automaton.states ** (2 * automaton.wiring.width - 1))


def _is_landscape(automaton: Automaton) -> bool:
    """A binary rule that is a permutation in its own cell. Few of its pairs survive trimming, so it may be wider."""
    if automaton.states != 2 or not automaton.has_tables(MAX_LANDSCAPE_VERTICES):
        return False
    own = 1 << automaton.wiring.right
    return all(table[entry] != table[entry ^ own] for table in set(automaton.tables) for entry in range(len(table)))
