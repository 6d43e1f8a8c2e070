"""Listing the tables that a CP-SAT model allows."""

from encoders.cpsat.solving import solve
from encoders.cpsat.table import TableModel

_AMPLE_EFFORT, _MORE_THAN_ANY = 60, 10**6


def new_table(states, width, exact=False):
    return TableModel(states, width, lambda: None, exact)


def solutions(table, given=()):
    """Every solution's table, with repeats. For a model whose other variables have few values."""
    outcome = solve(table, 0, _AMPLE_EFFORT, _MORE_THAN_ANY, given)
    assert outcome.complete
    return outcome.tables


def tables_of(table):
    """Each table that some solution has. A table is ruled out once it is found, so this uses the model up."""
    found = set()
    while (outcome := solve(table, 0, _AMPLE_EFFORT)).tables:
        (new,) = outcome.tables
        assert new not in found
        found.add(new)
        table.forbid_table(new)
    assert outcome.complete
    return found
