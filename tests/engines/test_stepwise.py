"""A collision of one step, followed back through the steps before it."""

import pytest

from carev_sat import InputError, Steps, run, verify
from carev_sat.methods.preimages import choosing as predecessors
from carev_sat.methods.preimages import pulling_back

LOSSY_TRACKS = "polynomial: [[1+x, 0], [0, 1]]"


def assert_merges(rule, witness, **options):
    assert str(witness.a) != str(witness.b)
    assert str(run(rule, witness.a, **options).rows[-1]) == str(run(rule, witness.b, **options).rows[-1])


@pytest.mark.parametrize("before", [[], ["polynomial: [[1, x], [0, 1]]"]])
def test_a_tiled_collision_is_pulled_back_through_code_as_whole_rows(before):
    steps = Steps([*before, "code: a += 1; b += a;", LOSSY_TRACKS])
    verdict = verify(steps, 8)
    assert verdict.reversible is False
    assert_merges(steps, verdict.witness)


def test_a_tiled_collision_too_long_to_write_out_for_code_is_undecided(monkeypatch):
    monkeypatch.setattr(pulling_back, "MAX_SPELLED_CELLS", 15)
    steps = Steps(["code: a += 1; b += a;", LOSSY_TRACKS])
    verdict = verify(steps, 8)
    assert verdict.reversible is None
    assert "needs rows written out" in verdict.reason
    assert verify(steps, 8, witness=False).reversible is False


def test_a_refusal_names_its_step():
    with pytest.raises(InputError, match=r"step 2.*affine"):
        verify("150 then 30", 7, engine="algebra")


def test_a_collision_given_by_a_recurrence_is_not_followed_back():
    verdict = verify("x[i+1] then x[i]+x[i+3]+x[i+31]", 2**31 - 1)
    assert verdict.reversible is None
    assert "too long a period" in verdict.reason


def test_a_collision_that_an_earlier_step_cannot_reach_is_not_shown(monkeypatch):
    monkeypatch.setattr(pulling_back, "single_predecessor", lambda *_: lambda row: None)
    verdict = verify("170 then 30", 7)
    assert verdict.reversible is None
    assert "no predecessor under a step before it" in verdict.reason


def test_a_long_collision_is_not_pulled_back_through_a_step_with_no_small_table():
    verdict = verify("x[i]+x[i+40] then 136", 10**8, boundary="null")
    assert verdict.reversible is None
    assert "no small table" in verdict.reason


def test_a_long_collision_is_pulled_back_by_the_inverse_of_a_step(monkeypatch):
    for limit in ("MAX_VERTICES", "SPELLED_OUT_UP_TO", "MAX_SPELLED_CELLS"):
        monkeypatch.setattr(predecessors, limit, 0)
    rule = "block: 1230 then 136"
    assert_merges(rule, verify(rule, 12, boundary="null").witness, boundary="null")
