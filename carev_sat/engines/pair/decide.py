"""The pair graph's answers: at one size, and at all sizes."""

from carev_sat.engines.interface import Answer, Options
from carev_sat.engines.pair import chain, ring
from carev_sat.engines.pair.components import components
from carev_sat.engines.pair.graph import PairGraph
from carev_sat.model.automaton import Automaton
from carev_sat.model.replay import Collision
from carev_sat.model.rule import Rule
from carev_sat.results.spectrum import Spectrum
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.limits import vertex_count


def cost(automaton: Automaton, options: Options) -> float:
    return 1e-7 * vertex_count(automaton.lattice.states, automaton.lattice.width) ** 2


def decide(automaton: Automaton, deadline: Deadline, options: Options) -> Answer:
    collision = find_collision(automaton, deadline)
    return Answer(collision is None, collision)


def find_collision(automaton: Automaton, deadline: Deadline) -> Collision | None:
    lattice = automaton.lattice
    if automaton.is_uniform_ring:
        graph = PairGraph(automaton.tables[0], lattice)
        return ring.find_collision(graph, lattice.n, deadline)
    return chain.find_collision(automaton, deadline)


def spectrum_of(rule: Rule, boundary: str, deadline: Deadline) -> Spectrum:
    automaton = Automaton.of(rule, 1, boundary)
    graph = PairGraph(rule.table, automaton.lattice)
    found = list(components(graph, deadline))
    if automaton.is_uniform_ring:
        pattern = ring.size_pattern(graph, found, deadline)
    else:
        pattern = chain.size_pattern(automaton, deadline)
    # On the line, onto means that no two walks part and meet again (Hedlund), which would put
    # a pair u ≠ v in the diagonal's component. One-to-one means that no such pair lies on a cycle.
    surjective = all(graph.diagonal[0] not in component.vertices for component in found)
    return Spectrum(
        **vars(pattern), rule=rule, boundary=str(automaton.lattice.boundary), injective=not found, surjective=surjective
    )
