"""Powers and periods of anything that can be multiplied: numbers, matrices, polynomials or maps."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from carev_sat.runtime.deadline import Deadline

Element = TypeVar("Element")
_NO_LIMIT = Deadline()


def power_by_squaring(
    multiply: Callable[[Element, Element], Element], base: Element, exponent: int, deadline: Deadline = _NO_LIMIT
) -> Element:
    """The product of `exponent` copies of `base`. The exponent must be 1 or more, so that no identity is needed."""
    assert exponent > 0
    power = base
    for bit in f"{exponent:b}"[1:]:
        deadline.check()
        power = multiply(power, power)
        if bit == "1":
            power = multiply(power, base)
    return power


def reduced_period(period: int, factors: Iterable[int], is_period: Callable[[int], bool]) -> int:
    """`period`, divided by each of the factors for as long as it stays a period.

    The periods of anything are the multiples of its least. So with all the primes of `period`, this gives the least.
    """
    for factor in factors:
        while period % factor == 0 and is_period(period // factor):
            period //= factor
    return period
