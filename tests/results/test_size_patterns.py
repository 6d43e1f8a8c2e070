"""The sizes that several steps have in common, against a plain listing of each step's sizes."""

import random

import pytest

from carev_sat import spectrum, verify
from carev_sat.results.spectrum import SizePattern, common_pattern, minimal_divisors, pattern_of_verdicts

SIZES = range(1, 400)


def random_sizes(rng):
    """A pattern as a ring or an open boundary gives it, and its sizes."""
    if rng.random() < 0.3:
        divisors = minimal_divisors(set(rng.sample(range(1, 7), rng.randrange(3))))
        exceptions = tuple(n for n in range(1, 5) if any(n % each == 0 for each in divisors) and rng.random() < 0.3)
        sizes = {n for n in SIZES if all(n % each for each in divisors)} | set(exceptions)
        return SizePattern(divisors, None, None, exceptions), sizes
    lap = rng.choice([1, 2, 3, 4, 6, 12])
    residues = {residue for residue in range(lap) if rng.random() < 0.6}
    sizes = {n for n in SIZES if n % lap in residues} ^ {n for n in range(1, 5) if rng.random() < 0.2}
    return pattern_of_verdicts([n in sizes for n in range(1, 5 + lap)], lap), sizes


@pytest.mark.parametrize("multiple_of", [1, 2, 3, 4, 6])
def test_random_patterns(multiple_of):
    rng = random.Random(multiple_of)
    fitting = SIZES[multiple_of - 1 :: multiple_of]
    for _ in range(300):
        patterns, sizes = zip(*(random_sizes(rng) for _ in range(rng.randint(1, 3))), strict=True)
        common = common_pattern(patterns, multiple_of)
        assert set(filter(common._holds_at, fitting)) == set(fitting).intersection(*sizes), patterns


def test_steps_whose_common_period_is_shorter_than_their_own():
    identity = ",".join(map(str, range(27)))
    steps = (
        "x[i-1] + x[i+1] mod 3 then x[i-2] + 2*x[i-1] + 2*x[i] + 2*x[i+1] + x[i+2] mod 3"
        f" then block: {identity} with states 3"
    )
    found = spectrum(steps, boundary="adiabatic")
    sizes = range(3, 37, 3)
    assert [n for n in sizes if n in found] == [9, 21, 33]
    assert [n for n in sizes if verify(steps, n, boundary="adiabatic")] == [9, 21, 33]
