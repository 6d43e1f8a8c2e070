"""The paths of algebra for large cases, its limits, and the checks of its own answers."""

from contextlib import nullcontext

import pytest

from carev_sat import FaultError, UndecidedError, measure, spectrum, verify
from carev_sat.engines.algebra import compiled, elimination, ends, strips, torus
from carev_sat.mathematics import factoring, polynomials
from carev_sat.mathematics.elimination import BinaryEchelon
from tests import oracle

GRID = "x[i,j]+x[i+1,j]+x[i,j+1]"


def assert_undecided(verdict, cause):
    assert verdict.reversible is None
    assert cause in verdict.reason


@pytest.mark.parametrize("n", range(200, 206))
def test_a_wide_span_on_an_open_lattice_is_eliminated(monkeypatch, n):
    """Rule 150 between zeros fails just where 3 divides n + 1."""
    monkeypatch.setattr(ends, "MAX_DEGREE", 1)
    verdict = verify(150, n, boundary="null", engine="algebra")
    assert verdict.reversible == (n % 3 != 2)
    if not verdict:
        oracle.assert_collides(verdict)


def test_a_wide_span_on_a_long_open_lattice_is_undecided(monkeypatch):
    monkeypatch.setattr(ends, "MAX_DEGREE", 1)
    assert_undecided(verify(150, 10**6, boundary="null", engine="algebra"), "up to 65,536 cells")


def test_two_powers_that_disagree_are_a_fault(monkeypatch):
    monkeypatch.setattr(ends, "power_of_t", lambda power, *rest: polynomials.power_of_t(power + 1, *rest))
    with pytest.raises(FaultError, match="two ways to raise t"):
        verify(150, 1000, boundary="null", engine="algebra")


def test_a_wrong_inverse_of_the_conditions_is_a_fault(monkeypatch):
    class Wrong(ends.nmod_mat):
        def inv(self):
            return self * 0

    monkeypatch.setattr(ends, "nmod_mat", Wrong)
    with pytest.raises(FaultError, match="does not multiply to 1"):
        verify(150, 1000, boundary="null", engine="algebra")


def test_a_wrong_solution_is_a_fault(monkeypatch):
    monkeypatch.setattr(BinaryEchelon, "solution", lambda self, which, picks: picks)
    with pytest.raises(FaultError, match="does not replay"):
        verify(GRID, "4x4", boundary="null", engine="algebra")


def test_equations_that_do_not_fit_are_undecided(monkeypatch):
    monkeypatch.setattr(elimination, "_MAX_STORED", 10)
    assert_undecided(verify(f"{GRID} mod 4", "4x4", boundary="null", engine="algebra"), "did not fit the memory")


@pytest.mark.slow
def test_a_band_too_wide_for_the_kernel_is_undecided(monkeypatch):
    monkeypatch.setattr(elimination, "_STEPS_WORTH_COMPILING", 0)
    monkeypatch.setattr(compiled, "_WIDEST_BAND", 1)
    assert_undecided(verify(f"{GRID} mod 3", "4x4", boundary="null", engine="algebra"), "did not fit the memory")


def test_a_grid_of_too_many_equations_is_not_counted(monkeypatch):
    monkeypatch.setattr(elimination, "MAX_ELIMINATED_CELLS", 50)
    assert "up to 50 cells" in measure(GRID, "8x8", only="fixed_points").reasons["fixed_points"]


@pytest.mark.parametrize("n", [7 * 10**30, 7 * 10**30 + 1, 7 * 2**64, 2**64, 2**33 - 1, 2**32 - 1])
def test_a_long_power_is_taken_in_steps(monkeypatch, n):
    """The roots of 1 + t + t³ have order 7."""
    monkeypatch.setattr(polynomials, "_WORK_AT_ONCE", 0)
    assert verify("x[i]+x[i+1]+x[i+3]", n, engine="algebra").reversible == (n % 7 != 0)


@pytest.mark.parametrize(
    "rule",
    [
        "x[i-3]+x[i]+x[i+28]",
        # The product of 1 + t² + t¹¹ and 1 + t³ + t¹⁰, whose orders are 2047 and 1023.
        "x[i-2]+x[i]+x[i+1]+x[i+3]+x[i+8]+x[i+9]+x[i+10]+x[i+12]+x[i+19]",
    ],
)
def test_an_open_pattern_with_a_long_period_is_undecided(rule):
    with pytest.raises(UndecidedError, match="too long to list"):
        spectrum(rule, boundary="null")


def test_an_order_that_needs_too_large_a_number_factored_is_undecided(monkeypatch):
    monkeypatch.setattr(factoring, "MAX_BITS", 30)
    with pytest.raises(UndecidedError, match="needs the primes of 2\\^31 - 1"):
        spectrum("x[i]+x[i+3]+x[i+31]")


@pytest.mark.parametrize("quick_bits", [130, 0])
def test_large_factors_are_found_with_no_table_of_them(monkeypatch, quick_bits):
    """1 + t⁶ + t⁷¹ is primitive, and 2⁷¹ - 1 has three primes, none of them small. A wrong hint is passed over."""
    monkeypatch.setattr(factoring, "_known_primes", lambda: {71: [7]})
    monkeypatch.setattr(factoring, "_TRIAL_PRIMES", 10)
    monkeypatch.setattr(factoring, "_QUICK_BITS", quick_bits)
    monkeypatch.setattr(factoring, "isolated", lambda _, work, *given, deadline: work(*given, deadline))
    monkeypatch.setattr(factoring, "announced", lambda *_: nullcontext())
    assert spectrum("x[i]+x[i+6]+x[i+71]").divisors == (2**71 - 1,)


def test_a_collision_whose_tile_is_too_large_is_not_shown(monkeypatch):
    monkeypatch.setattr(torus, "MAX_SPELLED_CELLS", 1)
    assert_undecided(verify(GRID, "3x3", engine="algebra"), "too large to write")
    assert verify(GRID, "3x3", engine="algebra", witness=False).reversible is False


def test_a_strip_too_wide_for_its_field_is_undecided():
    with pytest.raises(UndecidedError, match="strip is too wide"):
        spectrum(GRID, strip=10**6 + 3)


@pytest.mark.parametrize(("work", "cause"), [(10, "too wide for all its lengths"), (400, "too long to list")])
def test_open_tracks_have_limits(monkeypatch, work, cause):
    monkeypatch.setattr(strips, "_MOST_WORK", work)
    with pytest.raises(UndecidedError, match=cause):
        spectrum("x[i,j-1]+x[i,j+1]+x[i-1,j]+x[i+1,j]", strip=2, boundary="null")


def test_a_root_at_which_the_matrix_is_regular_is_a_fault(monkeypatch):
    monkeypatch.setattr(torus.Torus, "common_factor", lambda *_: None)
    with pytest.raises(FaultError, match="regular"):
        verify(GRID, "4x4", engine="algebra")


def test_an_order_that_is_a_multiple_of_another_adds_no_divisor():
    """The product of 1 + t + t² and 1 + t³ + t²⁰, whose orders are 3 and 2²⁰ - 1."""
    assert spectrum("+".join(f"x[i+{k}]" for k in (0, 1, 2, 3, 4, 5, 20, 21, 22))).divisors == (3,)
