"""Published results about polynomials and grids."""

import pytest

from carev_sat import invert, measure, spectrum, verify

LIGHTS_OUT = "x[i,j] + x[i-1,j] + x[i+1,j] + x[i,j-1] + x[i,j+1]"
THETA = "1 + (x + x^-1*z)*(1 + y + y^2 + y^3 + y^4)"


def test_subterraneans_theta():
    assert len(invert("1 + x^3 + x^8", 257, form="polynomial").to_json()["terms"]) == 127


@pytest.mark.parametrize(
    ("boundary", "dimensions"),
    [
        ("null", {3: 0, 4: 4, 5: 2, 6: 0, 9: 8, 11: 6, 19: 16, 30: 20}),
        ("periodic", {3: 4, 4: 0, 5: 8, 6: 8, 7: 0, 8: 0}),
    ],
)
def test_lights_out(boundary, dimensions):
    """With a null boundary, OEIS A159257."""
    for side, dimension in dimensions.items():
        assert (
            measure(LIGHTS_OUT, (side, side), boundary=boundary, only="kernel_dimension").kernel_dimension == dimension
        )
        assert verify(LIGHTS_OUT, (side, side), boundary=boundary).reversible == (not dimension)


def test_lights_out_on_five_lines():
    assert spectrum(LIGHTS_OUT, strip=5, boundary="null").sizes(24) == [4, 6, 10, 12, 16, 18, 22, 24]


def test_keccaks_theta():
    sizes = spectrum(THETA, strip="5x5")
    assert [length for length in range(1, 65) if length not in sizes] == [15, 30, 45, 60]
    assert [verify(THETA, (5, 5, length)).reversible for length in (15, 64)] == [False, True]


@pytest.mark.parametrize(("turns", "n", "number"), [((0, 19, 28), 64, 4), ((0, 2, 10, 18, 24), 32, 6)])
def test_the_branch_numbers_of_ascon_and_sm4(turns, n, number):
    assert measure(" ^ ".join(f"rotr(x,{turn})" for turn in turns), n, only="branch_number").branch_number == number
