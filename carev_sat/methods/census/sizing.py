"""Refusing a census that cannot finish, and saying how long one takes."""

import math

from carev_sat.runtime.errors import InputError

MAX_CORE_SECONDS = 7 * 86_400
MAX_LISTED = 10**9
_UNITS = (("years", 365 * 86_400), ("days", 86_400), ("hours", 3600), ("min", 60))


def duration(seconds: float) -> str:
    name, length = next(((name, length) for name, length in _UNITS if seconds >= 2 * length), ("s", 1))
    if seconds / length > 10**4:
        return f"10^{math.log10(seconds / length):.0f} {name}"
    return f"{float(f'{max(seconds / length, 0.1):.2g}'):,g} {name}"


def refuse_if_too_long(seconds: float, listed: float = 0) -> None:
    if listed > MAX_LISTED and seconds <= MAX_CORE_SECONDS:
        raise InputError(
            f"the list would have about {listed:.0e} rules, past the limit of {MAX_LISTED:.0e}; "
            "count without -o, or use --sample or generate"
        )
    if seconds > MAX_CORE_SECONDS:
        raise too_large(f"an estimated {duration(seconds)}")


def refuse_if_list_too_long(listed: int) -> None:
    """The probes before a census can miss a dense family of rules, so the limit holds while the list is written too."""
    if listed > MAX_LISTED:
        raise InputError(f"the list has passed the limit of {MAX_LISTED:.0e} rules; count without -o")


def too_large(how_long: str) -> InputError:
    return InputError(
        f"this census is too large to finish: {how_long} on one core, and the limit is {duration(MAX_CORE_SECONDS)}\n"
        "estimate the share with --sample 1000000, or find rules with `carev-sat generate`"
    )
