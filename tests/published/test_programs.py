"""Published results about code on words."""

import pytest

from carev_sat import ImpossibleError, UndecidedError, invert, measure, run, verify
from tests.published.programs import FOUR_WORDS, MURMUR, TEMPERING, xorshift

pytestmark = pytest.mark.filterwarnings("error::carev_sat.ReadingWarning")


def image(text, word, **options):
    return int(run(text, hex(word), n=32, form="code", **options).rows[1], 2)


def test_murmurhash3():
    assert verify(MURMUR)
    assert image(MURMUR, 1) == 0x514E28B7
    assert all(factor in invert(MURMUR, to="c") for factor in ("0x7ed1b41d", "0xa5cb9243"))


def test_the_mersenne_twisters_tempering():
    assert verify(TEMPERING, 32)
    assert image(TEMPERING, 1) == 0x00400091


def test_marsaglias_generators():
    """J. Stat. Softw. 8(14), 2003."""
    assert measure(xorshift(13, 17, 5), 32, only="maximal").maximal
    assert measure(xorshift(13, 7, 17), 64, only="maximal").maximal
    assert measure(FOUR_WORDS, only="cycles").cycles == ((1, 1), (2**128 - 1, 1))
    assert measure(FOUR_WORDS).to_json()["output_left_out"]


@pytest.mark.slow
def test_marsaglias_81_triples():
    triples = [(a, b, c) for a in range(1, 32) for b in range(1, 32) for c in range(a + 1, 32)]
    assert sum(measure(xorshift(*each), 32, only="maximal").maximal for each in triples) == 81


@pytest.mark.parametrize("n", [3, 8, 64, 1024])
@pytest.mark.parametrize("text", ["x + (x*x | 5)", "x * (2*x + 1)"])
def test_klimov_and_shamirs_map_and_rc6s(text, n):
    assert verify(text, n, form="code")
    rows = run(text, n=n, form="code", seed=1).rows
    assert run(text, rows[1], form="code", backward=True).rows[1] == rows[0]
    with pytest.raises(UndecidedError, match="no closed form"):
        invert(text, n, form="code", to="python")


@pytest.mark.slow
def test_klimov_and_shamirs_map_is_one_cycle():
    assert measure("x + (x*x | 5)", 12, form="code").cycles == ((4096, 1),)


@pytest.mark.parametrize("text", ["(x | 5) ^ (x*x)", "x*x", "x + rotl(x, 7)"])
def test_irreversible_mixers(text):
    witness = verify(text, 32, form="code").to_json()["witness"]["hex"]
    a, b = (int(witness[name], 16) for name in "ab")
    names = {"rotl": lambda x, k: x << k | x >> 32 - k}
    assert a != b
    assert eval(text, names | {"x": a}) % 2**32 == eval(text, names | {"x": b}) % 2**32 == int(witness["image"], 16)
    with pytest.raises(ImpossibleError):
        invert(text, 32, form="code", to="c")


def test_the_prospectors_collision():
    assert image("(x | 5) ^ (x*x)", 4) == image("(x | 5) ^ (x*x)", 0x6AE52110)
