"""The figures of Bhattacharjee and Das (arXiv 1502.01187)."""

import pytest

from carev_sat import Rule, run, spectrum, verify, verify_many
from tests.oracle import PAPER_ROWS, PAPER_RULE, assert_collides, step

# The paper's table of the algorithm's run on 01001011, in its order. "-" is an empty set.
NODES = """01 23 45 67, - 45 0123 67, 0123 67 - 45, - 0123 45 67, - - 012367 45, 45 67 - 0123, 012367 45 - -,
- 012367 - 45, - - 4567 0123, - - 01234567 -, - 45 - 012367, 4567 0123 - -, 01234567 - - -, - 4567 - 0123,
- 01234567 - -, - - 45 012367, - 0123 - 4567, - - - 01234567, 45 012367 - -, - - 0123 4567, 0123 4567 - -"""


def test_the_tables_are_whole():
    assert len(PAPER_ROWS) == 118
    assert sum(row["reversible"] == "yes" for row in PAPER_ROWS) == 47


@pytest.mark.parametrize("row", PAPER_ROWS, ids=lambda row: f"{row['rule']}-{row['n']}")
def test_row(row):
    rule, n, expected = Rule.parse(row["rule"]), int(row["n"]), row["reversible"] == "yes"
    verdict = verify(rule, n, engine="tree")
    assert verdict.reversible is expected
    assert verify(rule, n, engine="pair").reversible is expected
    assert verify_many([rule], n).tolist() == [expected]
    assert (n in spectrum(rule)) is expected
    if expected:
        assert (verdict.tree.nodes, verdict.tree.last_level) == (int(row["nodes"]), int(row["last_level"]))
    elif n <= 10_000:
        assert_collides(verdict)
    if n <= 1001 or (n <= 3333 and not expected):
        checks = {check.engine: check.reversible for check in verify(rule, n, cross_check=True).checks}
        assert checks["tree"] is checks["pair"] is checks["sat"] is expected
    if rule.states**n <= 2**24:
        assert verify(rule, n, engine="brute").reversible is expected


def test_the_21_nodes():
    tree = verify("01001011", 1001).tree
    expected = [tuple(set(map(int, part.strip("-"))) for part in node.split()) for node in NODES.split(",")]
    assert [tree.node(index) for index in range(tree.nodes)] == expected
    assert tree.edges(3) == [(0, 1), (1, 7)]


def test_strategies_match_their_tables_but_for_one_slip():
    misfits = {
        row["rule"]
        for row in PAPER_ROWS
        if row["table"] != "random" and row["table"] not in Rule.parse(row["rule"]).strategies
    }
    assert misfits == {"010211101020111202020222102"}


def test_first_example_with_the_cell_centred():
    rule = "201210210201210210201210210"
    assert run(rule, "1012").rows[1] == step(rule, "1012") == "0120"


def test_headline_command(cli):
    assert "1,371 unique nodes, the last at level 19" in cli("verify", PAPER_RULE, "-n", 25).stdout
    shown = cli("verify", PAPER_RULE, "-n", 300, "--explain", status=1).stdout
    for expected in ("irreversible", "collision", "balanced", "strategies: I\n", "new nodes by level", "failing node"):
        assert expected in shown
