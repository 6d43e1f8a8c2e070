"""Refusing a census that cannot finish, and saying how long one takes."""

import math

from carev_sat.runtime.errors import InputError
from carev_sat.runtime.messages import option

MAX_CORE_SECONDS = 7 * 86_400
MAX_LISTED = 10**9
_UNITS = (("years", 365 * 86_400), ("days", 86_400), ("hours", 3600), ("min", 60))


def duration(seconds: float) -> str:
    """To two digits, in the largest unit of which there are at least two: "90 s", "3.2 hours"."""
    name, length = next(((name, length) for name, length in _UNITS if seconds >= 2 * length), ("s", 1))
    amount = max(seconds / length, 0.1)
    if amount > 10**4:
        return f"10^{math.log10(amount):.0f} {name}"
    rounded = float(f"{amount:.2g}")
    return f"{rounded:,g} {name}"


def refuse_if_too_long(seconds: float, listed: float = 0) -> None:
    if seconds > MAX_CORE_SECONDS:
        raise too_large(f"an estimated {duration(seconds)}")
    if listed > MAX_LISTED:
        raise InputError(
            f"the list would have about {listed:.0e} rules, past the limit of {MAX_LISTED:.0e}",
            mend="count without " + option("-o") + ", or use " + option("--sample") + " or generate",
        )


def refuse_if_list_too_long(listed: int) -> None:
    """The probes before a census can miss a dense family of rules, so the limit holds while the list is written too."""
    if listed > MAX_LISTED:
        raise InputError(
            f"the list has passed the limit of {MAX_LISTED:.0e} rules", mend="count without " + option("-o")
        )


def too_large(how_long: str) -> InputError:
    return InputError(
        f"this census is too large to finish: {how_long} on one core, and the limit is {duration(MAX_CORE_SECONDS)}",
        advice="estimate the share with " + option("--sample", 10**6) + ", or find rules with `carev-sat generate`",
    )
