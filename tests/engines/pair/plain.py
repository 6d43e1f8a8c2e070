"""A pair graph written from its definition, on words of text. It shares nothing with the engine but `Rule`."""

from collections import defaultdict
from functools import cache
from itertools import product
from math import gcd

from carev_sat import Cells
from tests import oracle

# Verdicts are listed up to this size.
UP_TO = 36
SIZES = range(1, UP_TO + 1)


def rules_of(subject):
    return list(subject.rules) if isinstance(subject, Cells) else [subject]


def words(states, length):
    return list(map("".join, product(oracle.DIGITS[:states], repeat=length)))


def output(rule, word):
    return rule.table[int(word, rule.states)]


@cache
def successors(rule):
    """For each pair of words of width - 1 cells, the pairs that follow it."""
    following = {pair: set() for pair in product(words(rule.states, rule.width - 1), repeat=2)}
    for a, b in _pairs_alike(rule, lambda word: output(rule, word)):
        following[a[:-1], b[:-1]].add((a[1:], b[1:]))
    return following


@cache
def numbered_successors(rule):
    """The same, with the pair (u, v) as the number u·q + v."""
    return {
        int(u + v, rule.states): {int(a + b, rule.states) for a, b in following}
        for (u, v), following in successors(rule).items()
    }


def _pairs_alike(rule, image):
    alike = defaultdict(list)
    for word in words(rule.states, rule.width):
        alike[image(word)].append(word)
    return [pair for group in alike.values() for pair in product(group, repeat=2)]


def _reached(graph, starts):
    """By one edge or more."""
    found, front = set(), starts
    while front := {target for vertex in front for target in graph[vertex]} - found:
        found |= front
    return found


@cache
def reversible_sizes(subject, boundary="periodic"):
    return _ring_sizes(subject) if boundary == "periodic" else _open_sizes(subject, boundary)


def _ring_sizes(subject):
    rules, sizes = rules_of(subject), []
    # For each pair, and for whether the rows have differed, a bit for each pair where such a walk began.
    bits = {pair: 1 << place for place, pair in enumerate(successors(rules[0]))}
    walks = {(pair, False): bit for pair, bit in bits.items()}
    for n in SIZES:
        graph, longer = successors(rules[(n - 1) % len(rules)]), defaultdict(int)
        for (pair, differed), starts in walks.items():
            for target in graph[pair]:
                longer[target, differed or target[0] != target[1]] |= starts
        walks = longer
        if not any(differed and starts & bits[pair] for (pair, differed), starts in walks.items()):
            sizes.append(n)
    return sizes


def _open_sizes(subject, boundary):
    rules = rules_of(subject)
    period, width, left = len(rules), rules[0].width, rules[0].left

    def windows_alike(first_cell, cells):
        turned = Cells([rules[(first_cell + cell) % period] for cell in range(period)])
        return _pairs_alike(rules[0], lambda window: oracle.step(turned, window, boundary)[cells])

    sizes = [n for n in range(1, width + 1) if oracle.reversible(subject, n, boundary)]
    walks = {((a[1:], b[1:]), a != b) for a, b in windows_alike(0, slice(left + 1))}
    last_windows = [windows_alike(first_cell, slice(left, None)) for first_cell in range(period)]
    endings = [
        {((a[:-1], b[:-1]), differed) for a, b in windows for differed in (False, True) if differed or a != b}
        for windows in last_windows
    ]
    for n in SIZES[width:]:
        if walks.isdisjoint(endings[(n - width) % period]):
            sizes.append(n)
        graph = successors(rules[(n - width + left) % period])
        walks = {((u, v), differed or u != v) for pair, differed in walks for u, v in graph[pair]}
    return sizes


@cache
def on_the_line(subject):
    """Whether it is injective and whether it is surjective."""
    rules = rules_of(subject)
    graph = {
        (cell, *pair): {((cell + 1) % len(rules), *target) for target in following}
        for cell, rule in enumerate(rules)
        for pair, following in successors(rule).items()
    }
    diagonal = {(cell, u, v) for cell, u, v in graph if u == v}
    parted = _reached(graph, diagonal) - diagonal
    # What is left lies on a walk that is endless in both directions.
    live, before = set(graph), None
    while live != before:
        before, live = live, {target for vertex in live for target in graph[vertex] & live if graph[target] & live}
    return live == diagonal, all(graph[vertex].isdisjoint(diagonal) for vertex in parted)


@cache
def components(rule):
    """The period of each strongly connected component that has a cycle, by its set of numbered pairs."""
    graph, found = numbered_successors(rule), {}
    sources = defaultdict(set)
    for vertex, following in graph.items():
        for target in following:
            sources[target].add(vertex)
    for vertex in graph:
        if any(vertex in known for known in found) or vertex not in (ahead := _reached(graph, {vertex})):
            continue
        members = frozenset(ahead & _reached(sources, {vertex}))
        # The period divides the difference in length of any two walks to one pair.
        distance, queue, period = {vertex: 0}, [vertex], 0
        for source in queue:
            for target in graph[source] & members:
                if target not in distance:
                    queue.append(target)
                period = gcd(period, distance[source] + 1 - distance.setdefault(target, distance[source] + 1))
        found[members] = period
    return found


@cache
def returns(rule, longest):
    """For each numbered pair, the lengths of its closed walks."""
    graph, lengths = numbered_successors(rule), defaultdict(set)
    walks = {vertex: 1 << vertex for vertex in graph}
    for length in range(1, longest + 1):
        longer = defaultdict(int)
        for vertex, starts in walks.items():
            for target in graph[vertex]:
                longer[target] |= starts
        walks = longer
        for vertex, starts in walks.items():
            if starts >> vertex & 1:
                lengths[vertex].add(length)
    return lengths
