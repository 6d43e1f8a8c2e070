"""Kinds of refusal that `recognising.py` must tell apart without loading the reader that raises them."""

from carev_sat.runtime.errors import InputError


class ArithmeticOnAWord(InputError):
    """A word formula has a sum, a product or a constant, which only code can have."""
