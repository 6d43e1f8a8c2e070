"""A census that is too large, whose checkpoint was changed, or whose search is wrong."""

import json
from itertools import product

import numpy as np
import pytest

from carev_sat import FaultError, InputError, Rule, census, verify
from carev_sat.methods.census import checkpoint, sizing
from tests import oracle

pytestmark = pytest.mark.slow


def rewrite(path, **changes):
    content = json.loads(path.read_text()) | changes
    del content["sha256"]
    path.write_text(json.dumps(content | {"sha256": checkpoint._digest(content)}))


@pytest.mark.parametrize(
    ("method", "changes", "cause"),
    [
        ("backtracking", {"format": "another"}, "is not a checkpoint"),
        ("backtracking", {"fingerprint": "another"}, "splits the work in another way"),
        ("propagating", {"fingerprint": "another"}, "splits the work in another way"),
        ("propagating", {"pending": [{"generation": 0, "tables": ["0.1"]}]}, "is damaged"),
        ("propagating", {"pending": [{"generation": -1, "tables": ["." * 8]}]}, "is damaged"),
    ],
)
def test_a_checkpoint_that_does_not_fit_is_refused(tmp_path, method, changes, cause):
    census(2, 5, method=method, checkpoint=tmp_path / "c")
    rewrite(tmp_path / "c", **changes)
    with pytest.raises(InputError, match=cause):
        census(2, 5, method=method, checkpoint=tmp_path / "c")


def test_a_checkpoint_needs_its_list(tmp_path):
    def stop_at_the_end(done, total):
        if done == total:
            raise KeyboardInterrupt

    files = {"checkpoint": tmp_path / "c", "output": tmp_path / "list"}
    with pytest.raises(KeyboardInterrupt):
        census(2, 5, progress=stop_at_the_end, **files)
    (tmp_path / "c.rules").unlink()
    with pytest.raises(InputError, match="has lost its list of rules"):
        census(2, 5, **files)


def test_a_list_with_a_checkpoint_may_go_to_standard_output(cli):
    listed = cli("census", "-n", 5, "--checkpoint", "c", "-o", "-").stdout.splitlines()
    assert sorted(line for line in listed if not line.startswith("#")) == [
        f"{number:08b}" for number in range(256) if oracle.reversible(number, 5)
    ]


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_LISTED", "the list would have about"), ("MAX_CORE_SECONDS", "an estimated")]
)
def test_a_census_past_a_limit_is_refused_before_it_starts(tmp_path, monkeypatch, limit, cause):
    monkeypatch.setattr(sizing, limit, 0)
    with pytest.raises(InputError, match=cause):
        census(2, 5, method="propagating", output=tmp_path / "list")
    assert not list(tmp_path.iterdir())


def test_a_vast_time_is_a_power_of_ten():
    assert sizing.duration(86_400 * 365 * 10**9) == "10^9 years"


def test_a_rule_that_the_kernels_reject_is_a_fault_of_an_exact_search(monkeypatch):
    monkeypatch.setattr("carev_sat.engines.batch.decide", lambda tables, *_, **__: np.zeros(len(tables), bool))
    with pytest.raises(FaultError, match="which is irreversible"):
        census(2, all_sizes=True, method="propagating")


def test_a_first_failure_that_the_tree_denies_is_a_fault(monkeypatch):
    monkeypatch.setattr("carev_sat.tasks.census.verify", lambda _, n, **options: verify(204, n, **options))
    with pytest.raises(FaultError, match="counted as failing first"):
        census(2, first_failure=2)


@pytest.mark.parametrize("n", [3, 5])
def test_families_of_balanced_rules(n):
    rules = [rule for rule in map(Rule.parse, range(256)) if sum(rule.table) == 4 and oracle.reversible(rule, n)]
    found = census(2, n, strategy="balanced", inequivalent=True)
    assert (found.rules, found.families) == (len(rules), len(set(map(oracle.family, rules))))


def test_families_of_conserving_rules():
    rows = list(map("".join, product("01", repeat=5)))
    rules = [
        rule
        for rule in map(Rule.parse, range(256))
        if all(oracle.step(rule, row).count("1") == row.count("1") for row in rows) and oracle.reversible(rule, 5)
    ]
    found = census(2, 5, number_conserving=True, inequivalent=True)
    assert (found.rules, found.families) == (len(rules), len(set(map(oracle.family, rules))))
