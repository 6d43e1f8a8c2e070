"""Each property of a table by its definition, on all tables of a small shape at once. Nothing here is the product's.

A function takes an array with one table a line, and says for each whether it has the property.
"""

from functools import cache
from itertools import combinations, permutations, product

import numpy as np

from tests import oracle


@cache
def words(states, width):
    """The neighbourhoods, in the order of a table's entries."""
    return list(product(range(states), repeat=width))


@cache
def all_tables(states, width):
    return np.array(words(states, states**width), np.uint8)


def as_set(tables):
    return {table.tobytes() for table in tables}


def shape_of(tables, states):
    width = round(np.log(tables.shape[1]) / np.log(states))
    return width, words(states, width)


def all_differ(tables, groups):
    pairs = [pair for group in groups for pair in combinations(group, 2)]
    return np.all([tables[:, r] != tables[:, s] for r, s in pairs], axis=0)


def all_agree(tables, groups):
    return np.all([tables[:, group[0]] == tables[:, r] for group in groups for r in group], axis=0)


def balanced(tables, states):
    """The paper's Definition 7."""
    return np.all([(tables == state).sum(axis=1) * states == tables.shape[1] for state in range(states)], axis=0)


def equivalent_sets(states, entries):
    """The paper's Definition 2: the RMTs r with one value of r·d mod d^m."""
    return [[r for r in range(entries) if r * states % entries == end] for end in range(0, entries, states)]


def sibling_sets(states, entries):
    """The paper's Definition 3: the RMTs r with one value of ⌊r / d⌋."""
    return [[r for r in range(entries) if r // states == start] for start in range(entries // states)]


def of_strategy(tables, states, strategy):
    """In the paper's own terms, which are not those of the model."""
    equivalent, siblings = equivalent_sets(states, tables.shape[1]), sibling_sets(states, tables.shape[1])
    if strategy == "I":
        return balanced(tables, states) & all_differ(tables, equivalent)
    if strategy == "II":
        return balanced(tables, states) & all_differ(tables, siblings)
    # One RMT stands for each sibling set, since clause (1) gives all of them one output.
    consecutive = [[siblings[k * states + j][0] for j in range(states)] for k in range(states)]
    with_equivalents = [[siblings[k + j * states][0] for j in range(states)] for k in range(states)]

    def same_or_different(groups):
        return np.all([all_agree(tables, [group]) | all_differ(tables, [group]) for group in groups], axis=0)

    either_clause = same_or_different(consecutive) | same_or_different(with_equivalents)
    return balanced(tables, states) & all_agree(tables, siblings) & either_clause


def changes(tables, states, cell):
    """How many pairs of neighbourhoods that differ only in this cell have different outputs."""
    _, listed = shape_of(tables, states)
    pairs = [
        (r, s)
        for (r, a), (s, b) in combinations(enumerate(listed), 2)
        if a[:cell] == b[:cell] and a[cell + 1 :] == b[cell + 1 :]
    ]
    return np.sum([tables[:, r] != tables[:, s] for r, s in pairs], axis=0), len(pairs)


def least_sensitivity(tables, states):
    width, _ = shape_of(tables, states)
    return np.min([np.divide(*changes(tables, states, cell)) for cell in range(width)], axis=0)


@cache
def entries_read(states, width, n, boundary, left):
    """For each row and each cell, the entry that the cell reads."""
    entry_of = {word: entry for entry, word in enumerate(words(states, width))}
    rows = ["".join(map(str, row)) for row in words(states, n)]
    windows = [range(cell - left, cell - left + width) for cell in range(n)]
    return np.array(
        [[entry_of[tuple(oracle.state_at(row, at, boundary) for at in window)] for window in windows] for row in rows]
    )


def images(tables, states, n, boundary="periodic", left=None):
    """For each table and each row, the cells of the row's image."""
    width, _ = shape_of(tables, states)
    return tables[:, entries_read(states, width, n, boundary, (width - 1) // 2 if left is None else left)]


def reversible(tables, states, sizes, boundary="periodic", left=None):
    """At each of the sizes, by listing every row's image."""
    holds = np.ones(len(tables), bool)
    for n in sizes:
        numbers = images(tables[holds], states, n, boundary, left) @ states ** np.arange(n)
        holds[holds] = (np.sort(numbers, axis=1) == np.arange(states**n)).all(axis=1)
    return holds


def conserving(tables, states):
    """The sum of the states stays the same. A ring of 2m - 1 cells shows it for all (Boccara and Fukś)."""
    width, _ = shape_of(tables, states)
    n = 2 * width - 1
    return (images(tables, states, n).sum(axis=2) == np.sum(words(states, n), axis=1)).all(axis=1)


def among(tables, others):
    known = as_set(np.array(others, np.uint8))
    return np.array([table.tobytes() in known for table in tables])


def of_degree(tables, states, most):
    """Those that are the values of a polynomial of at most this degree."""
    _, listed = shape_of(tables, states)
    monomials = [np.prod(np.power(listed, exponents), axis=1) for exponents in listed if sum(exponents) <= most]
    return among(tables, np.array(words(states, len(monomials))) @ np.array(monomials) % states)


def affine(tables, states):
    """Those that are a linear map with its outputs relabelled."""
    _, listed = shape_of(tables, states)
    linear = np.array(listed) @ np.array(listed).T % states
    return among(tables, [np.array(names)[table] for table in linear for names in permutations(range(states))])
