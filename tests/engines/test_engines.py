"""Every engine against brute force and against each other."""

import random
import subprocess
import sys
from collections import Counter
from math import gcd
from types import SimpleNamespace

import pytest

from carev_sat import (
    Cells,
    FaultError,
    InputError,
    Rule,
    UndecidedError,
    crosscheck,
    preimages,
    spectrum,
    verify,
    verify_many,
)
from carev_sat.engines import registry
from carev_sat.engines.interface import Answer
from carev_sat.engines.pair import decide as pair
from carev_sat.engines.tree import grow
from carev_sat.model.automaton import View
from tests import oracle
from tests.oracle import PAPER_RULE

AFFINE = (0, 15, 51, 60, 85, 90, 102, 105, 150, 153, 165, 170, 195, 204, 240, 255)


@pytest.mark.parametrize("n", range(1, 13))
def test_all_elementary_rules_cross_checked(n):
    many = verify_many(range(256), n)
    for rule in range(256):
        verdict = verify(rule, n, cross_check=True)
        assert [check.reversible for check in verdict.checks] == [many[rule]] * (5 if rule in AFFINE else 4)
        assert (n in spectrum(rule)) is verdict.reversible
        if n <= 6:
            assert verdict.reversible is oracle.reversible(rule, n)


@pytest.mark.parametrize("seed", range(8))
def test_every_boundary_width_and_list_against_the_oracle(seed):
    orphans = Counter()
    rng, reversible = random.Random(seed), 0
    for _ in range(100):
        subject, n, boundary = oracle.small_case(rng)
        images = oracle.predecessors(subject, n, boundary)
        expected = max(map(len, images.values())) == 1
        reversible += expected
        for options in [{"engine": name} for name in ("tree", "pair", "brute")] + [
            {"engine": "sat", "encoding": name} for name in ("plain", "pairs")
        ]:
            verdict = verify(subject, n, boundary=boundary, **options)
            assert verdict.reversible is expected, (subject, n, boundary, options)
            if not expected:
                oracle.assert_collides(verdict)
                # Brute force always has an orphan, the tree nearly always, and the others never look for one.
                assert verdict.witness.orphan or options["engine"] != "brute"
                if orphan := verdict.witness.orphan:
                    assert orphan.size == n
                    assert str(orphan) not in images
                    orphans[options["engine"]] += 1
        if isinstance(subject, Rule):
            assert verify_many([subject], n, boundary=boundary)[0] == expected
            assert (n in spectrum(subject, boundary=boundary)) is expected
    assert 20 <= reversible <= 80
    assert orphans["tree"] > 0.9 * orphans["brute"] > 0


@pytest.mark.parametrize("states", [3, 4, 5])
def test_more_states(states):
    rng, verdicts = random.Random(states), []
    for _ in range(80):
        rule, n = oracle.likely_rule(rng, states, 3), rng.randint(1, 7)
        verdicts.append(verify(rule, n, engine="brute").reversible)
        assert verify(rule, n, engine="tree").reversible is verify(rule, n, engine="pair").reversible is verdicts[-1]
        assert verify_many([rule], n)[0] == verdicts[-1]
    assert 16 <= sum(verdicts) <= 64


@pytest.mark.parametrize("seed", range(4))
def test_huge_sizes(seed):
    rng = random.Random(seed)
    for _ in range(100):
        subject, _, boundary = oracle.small_case(rng)
        n = 10 ** rng.choice([5, 18, 30]) + rng.randrange(60)
        verdict = verify(subject, n, boundary=boundary)
        assert verdict.reversible is verify(subject, n, boundary=boundary, engine="pair").reversible is not None
        if isinstance(subject, Rule):
            assert verify_many([subject], n, boundary=boundary)[0] == verdict.reversible
        if not verdict:
            for blocks in verdict.to_json()["witness"].values():
                assert blocks is None or sum(len(block) * repeats for block, repeats in blocks) == n


@pytest.mark.parametrize("seed", range(2))
def test_block_form_witnesses_spelled_out(seed):
    orphans = 0
    rng, checked = random.Random(seed), 0
    while checked < 15:
        subject, _, boundary = oracle.small_case(rng)
        witness = verify(subject, 10_001 + rng.randrange(60), boundary=boundary).witness
        if witness:
            checked += 1
            rows = (witness.a, witness.b, witness.image)
            a, b, image = ("".join(block * repeats for block, repeats in row.blocks) for row in rows)
            assert a != b
            assert oracle.step(subject, a, boundary) == oracle.step(subject, b, boundary) == image
            if witness.orphan:
                orphans += 1
                assert preimages(subject, witness.orphan, n=len(a), boundary=boundary).count == 0
    assert orphans >= 3


@pytest.mark.parametrize("states", [6, 7, 10])
def test_linear_rules_against_the_circulant_determinant(states):
    for a, b, c in [(1, 1, 1), (1, 3, 5), (2, 1, 0)]:
        rule = Rule.from_formula(f"{a}*x + {b}*y + {c}*z", states=states)
        for n in (7, 24, 25):
            # The sum of the n-th powers of the roots of t² + b·t + a·c gives the determinant.
            sums = [2, -b]
            while len(sums) <= n:
                sums.append(-b * sums[-1] - a * c * sums[-2])
            expected = gcd(a**n + c**n - sums[n], states) == 1
            assert verify(rule, n).reversible is expected
            assert verify_many([rule], n)[0] == expected


def test_the_largest_shapes():
    assert verify(Rule.from_formula("y + 3", states=16, width=3), 10**18, engine="pair")
    assert not verify(Rule.from_formula("x*y*z", states=16), 10**18)
    assert spectrum(Rule.from_formula("x0+x4+x8")).sentence == "iff 3 does not divide n"
    with pytest.raises(InputError, match="256"):
        verify(Rule.parse(0, states=17), 5, engine="tree")


def test_auto_hands_over_to_the_pair_graph(monkeypatch):
    monkeypatch.setattr(grow, "QUICK_BUDGET", 1000)
    verdict = verify(PAPER_RULE, 25)
    assert (verdict.reversible, verdict.engine, verdict.tree) == (True, "pair", None)


def test_a_tree_past_its_budget_is_undecided(monkeypatch):
    monkeypatch.setattr(grow, "FULL_BUDGET", 1000)
    verdict = verify(PAPER_RULE, 25, engine="tree")
    assert verdict.reversible is None
    with pytest.raises(UndecidedError, match="outgrew"):
        bool(verdict)


def test_the_tree_needs_no_other_engine(monkeypatch):
    monkeypatch.delattr(pair, "decide")
    assert verify(PAPER_RULE, 25)
    assert not verify(PAPER_RULE, 300, witness=False)


@pytest.mark.parametrize("engine", ["auto", "tree", "pair", "sat", "brute"])
def test_out_of_time_is_undecided(engine):
    assert verify(PAPER_RULE, 13, engine=engine, timeout=1e-9).reversible is None


def test_out_of_memory_is_undecided(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(pair, "decide", exhausted)
    assert verify(45, 5, engine="pair").reason == "out of memory"
    assert verify(45, 6).witness
    for name in set(registry.ENGINES) - {"tree"}:
        monkeypatch.setattr(registry.engine(name), "decide", exhausted)
    assert verify(45, 6).reversible is None


def test_a_false_irreversible_verdict_is_a_fault(monkeypatch):
    monkeypatch.setattr(grow, "decide", lambda *_: Answer(False))
    with pytest.raises(FaultError, match="disagree"):
        verify(45, 5)


@pytest.mark.parametrize("left", [-3, -1, 3, 5])
def test_a_window_beside_its_cell(left):
    rule = Rule.parse(150, left=left)
    for engine in ("tree", "pair", "sat", "brute"):
        oracle.assert_collides(verify(rule, 9, engine=engine))
    with pytest.raises(InputError, match="left"):
        verify(rule, 9, boundary="null")
    with pytest.raises(InputError, match="left"):
        Cells([rule, rule])


def test_one_small_verify_loads_no_heavy_library():
    code = (
        f"import sys, carev_sat.cli.verify as v; v.verify('{PAPER_RULE}', 25); v.verify('{PAPER_RULE}', 300); "
        "print({'numpy', 'numba', 'flint', 'ortools', 'pysat', 'rich'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_new_engine_is_one_module_and_one_line(monkeypatch):
    module = SimpleNamespace(cost=lambda *_: 0, decide=lambda *_: Answer(True))
    monkeypatch.setitem(sys.modules, "carev_sat.engines.new", module)
    monkeypatch.setitem(registry.ENGINES, "new", registry.Listing("new", View.CIRCUIT))
    monkeypatch.setattr(grow, "QUICK_BUDGET", 1000)
    assert verify(PAPER_RULE, 25).engine == "new"
    assert verify(45, 5, cross_check=True).checks[-1].engine == "new"
    assert dict(crosscheck(2, 4, seed=0).decided_by)["new"] == 4
