"""Figures at the limits of their methods: each is right, or missing with its reason."""

import pytest

from carev_sat import FaultError, InputError, UndecidedError, measure
from carev_sat.methods.measure import (
    affine,
    affine_cycles,
    branching,
    deductions,
    degrees,
    fate,
    orphans,
    planning,
    sequences,
)
from tests import oracle


def reason(key, *arguments, **options):
    found = measure(*arguments, only=key, **options)
    assert getattr(found, key) is None
    return found.reasons[key]


def test_too_many_equations_are_not_solved():
    assert "up to 1,000,000 cells" in reason("kernel_dimension", 150, 10**7, boundary="null")


def test_a_kernel_is_counted_where_the_rows_are_too_many():
    """On a ring of 3k cells, rule 150 takes 000..., and the three turns of 110110..., to zero."""
    found = measure(150, 3 * 10**20, only=["most_preimages", "orphans"])
    assert (found.most_preimages, found.orphans) == (4, None)
    assert "out of reach" in found.reasons["orphans"]


def test_cycles_that_overrun_their_share_say_how_to_wait(monkeypatch):
    def overrun(*_):
        raise UndecidedError("out of time")

    monkeypatch.setattr(affine_cycles, "parts_of", overrun)
    usual = affine.Deadline.within
    monkeypatch.setattr(affine.Deadline, "within", lambda deadline, _: usual(deadline, 1e-9))
    assert "name it with --only" in measure(150, 41).reasons["cycles"]


def test_too_many_lengths_of_cycles_are_not_listed(monkeypatch):
    monkeypatch.setattr(affine, "_MAX_LENGTHS", 1)
    assert "over 1 lengths" in reason("cycles", 150, 41)


def test_cycles_mod_a_prime_power_have_a_limit(monkeypatch):
    monkeypatch.setattr(affine_cycles, "_MAX_PRIME_POWER_WORK", 1)
    assert "too many periods" in reason("cycles", "x[i-1]+x[i]+x[i+1] mod 4", 25)


def test_a_branch_number_out_of_reach_is_bounded(monkeypatch):
    """One cell changes five."""
    monkeypatch.setattr(branching, "_MOST_PATIENT_SUMS", 2)
    assert "at most 6" in reason("branch_number", "x[i]+x[i+1]+x[i+5]+x[i+11]+x[i+19]", 64)


def test_nothing_is_deduced_from_a_rule_that_no_engine_takes(monkeypatch):
    def refuse(*_):
        raise InputError("no engine takes this rule")

    monkeypatch.setattr(deductions, "best_answer", refuse)
    assert "out of reach" in reason("longest_transient", 45, 101)


def test_the_degree_of_too_large_a_formula_is_not_sought(monkeypatch):
    monkeypatch.setattr(degrees, "_MAX_COMPOSED_WIRES", 1)
    assert "too large a formula" in reason("degree", "code: x *= 3; x ^= x >> 7; x *= 5;", 64)


@pytest.mark.parametrize("limits", [orphans._MAX_SETS, orphans._MAX_ADDITIONS])
def test_a_tree_too_large_counts_no_orphans(monkeypatch, limits):
    monkeypatch.setitem(limits, True, 1)
    assert "tree is too large" in reason("orphans", 110, 80)


def test_a_closed_tree_of_too_many_nodes_counts_no_orphans(monkeypatch):
    monkeypatch.setitem(orphans._MAX_ADDITIONS, True, 1000)
    assert "different nodes" in reason("orphans", 110, 1000)


def test_methods_that_disagree_are_a_fault(monkeypatch):
    usual = affine_cycles.parts_of
    monkeypatch.setattr(affine_cycles, "parts_of", lambda *given: (usual(*given)[0], 1))
    monkeypatch.setattr(deductions, "verdict_of", lambda _: True)
    with pytest.raises(FaultError, match="two methods disagree on longest_transient"):
        measure(150, 41, only=["cycles", "longest_transient", "orphans"])


def lucas(n):
    a, b = 2, 1
    for _ in range(n):
        a, b = b, a + b
    return a


@pytest.mark.parametrize(
    ("setting", "value"),
    [("_MERSENNE_EXPONENTS", (2, 127)), pytest.param("_MOST_QUICK_BITS", 20, marks=pytest.mark.slow)],
)
def test_a_far_count_is_right_by_each_path(monkeypatch, setting, value):
    """Rule 4 fixes the rings with no two ones side by side, which Lucas's numbers count."""
    monkeypatch.setattr(sequences, setting, value)
    assert sum(oracle.step(4, row) == row for row in map("{:07b}".format, range(128))) == lucas(7)
    assert measure(4, 500, only="fixed_points").fixed_points == lucas(500)


def test_a_recurrence_too_large_for_every_prime_gives_no_count(monkeypatch):
    monkeypatch.setattr(sequences, "_MERSENNE_EXPONENTS", (2,))
    assert "recurrence of the counts" in reason("collisions", 110, 300)


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["_MOST_ENTRIES", "_MOST_INDEX_BITS", "_MOST_WIRES"])
def test_a_row_is_followed_where_its_lookups_would_not_fit(monkeypatch, limit):
    from carev_sat.methods.measure import packed_steps

    monkeypatch.setattr(packed_steps, limit, 1)
    monkeypatch.setattr(fate, "_PLAIN_SECONDS", 1e-9)
    start = row = "0" * 10 + "1"
    seen = {}
    while row not in seen:
        seen[row] = len(seen)
        row = oracle.step(30, row)
    monkeypatch.setattr(planning, "METHODS", fate.METHODS)
    found = measure(30, from_row=start, only=["period", "transient"])
    assert (found.transient, found.period) == (seen[row], len(seen) - seen[row])
