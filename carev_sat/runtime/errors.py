"""The one family of errors, and the one warning."""

from __future__ import annotations

from enum import Flag, auto
from typing import Self

from carev_sat.runtime.messages import Message, Text, listed


class Kind(Flag):
    """What the readers must know of a refusal in order to go on. To a caller, each is a plain `InputError`."""

    PLAIN = 0
    # Its cause already says where in a formula it is.
    HAS_ITS_PLACE = auto()
    # The text may be several rules, and the error already says to give them as a file.
    SUGGESTS_A_FILE = auto()
    # A word formula has a sum, a product or a constant, which only code can have.
    ARITHMETIC_ON_A_WORD = auto()


class CarevError(Exception):
    """Base of every error that carev-sat raises. Its text is `place: cause; mend`.

    Examples:
        >>> from carev_sat import CarevError, verify
        >>> try:
        ...     verify("no rule", 5)
        ... except CarevError as error:
        ...     print(type(error).__name__)
        InputError
    """

    def __init__(
        self, cause: Text = "", *, mend: Text = "", place: Text = "", advice: Text = "", kind: Kind = Kind.PLAIN
    ) -> None:
        # `place` says where in the input, `mend` what to do instead, and `advice` is a further line.
        self.cause, self.mend, self.place, self.advice = cause, mend, place, advice
        self.kind = kind
        super().__init__(str(self.message))

    @property
    def complaint(self) -> Message:
        """The place and the cause, for a caller that has a mend of its own."""
        return listed(filter(None, [self.place, self.cause]), ": ")

    @property
    def message(self) -> Message:
        first_line = listed(filter(None, [self.complaint, self.mend]), "; ")
        return listed(filter(None, [first_line, self.advice]), "\n")

    def within(self, place: Text) -> Self:
        """The same error, as a part of something larger, such as `step 2`."""
        return self.changed(place=listed(filter(None, [place, self.place]), ": "))

    def changed(self, **parts: Text) -> Self:
        """An error of the same kind, with another `cause`, `mend`, `place` or `advice`."""
        # Not by `copy.copy`: once Dask is loaded, the copy of an exception shares its attributes with the original.
        other = type(self).__new__(type(self))
        vars(other).update(vars(self), **parts)
        other.args = (str(other.message),)
        return other


class InputError(CarevError, ValueError):
    """The input is malformed, ambiguous or past a stated limit. It is also a `ValueError`.

    Examples:
        >>> from carev_sat import verify
        >>> verify(30)
        Traceback (most recent call last):
        carev_sat.runtime.errors.InputError: give the number of cells, as in n=25
    """


class ImpossibleError(CarevError):
    """It is proved that the thing asked for does not exist.

    Examples:
        >>> from carev_sat import invert
        >>> invert(150, 6)
        Traceback (most recent call last):
        carev_sat.runtime.errors.ImpossibleError: ...
    """


class UndecidedError(CarevError):
    """Time or memory ran out before there was an answer.

    Examples:
        >>> from carev_sat import census
        >>> census(width=6, all_sizes=True, timeout=0.01)
        Traceback (most recent call last):
        carev_sat.runtime.errors.UndecidedError: ...
    """


class FaultError(CarevError):
    """The program caught itself out: engines disagree, or evidence fails its check. Please report it.

    Examples:
        It is no fault of the input, so a handler for bad input lets it through.

        >>> from carev_sat import FaultError, InputError
        >>> issubclass(FaultError, InputError)
        False
    """


class ReadingWarning(UserWarning):
    """A rule's text was read in one way, and is often meant in another. The message says how to ask for each.

    Examples:
        >>> import warnings
        >>> from carev_sat import ReadingWarning, Rule
        >>> with warnings.catch_warnings(action="error", category=ReadingWarning):
        ...     Rule.parse("1 + x")
        Traceback (most recent call last):
        carev_sat.runtime.errors.ReadingWarning: ...
    """

    def __init__(self, text: Text = "") -> None:
        self.text = text
        super().__init__(str(text))


def quoted(value: object, limit: int = 40) -> str:
    """Users' text for a message: short, on one line, with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    text = str(value)
    return repr(text if len(text) <= limit else text[:limit] + "...")
