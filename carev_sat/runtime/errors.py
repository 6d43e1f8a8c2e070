"""The one family of errors, and the one warning."""


class CarevError(Exception):
    """Base of every error that carev-sat raises."""


class InputError(CarevError, ValueError):
    """The input is malformed, ambiguous or past a stated limit."""


class ImpossibleError(CarevError):
    """It is proved that the thing asked for does not exist."""


class UndecidedError(CarevError):
    """Time or memory ran out before there was an answer."""


class FaultError(CarevError):
    """The program caught itself out: engines disagree, or evidence fails its check."""


class ReadingWarning(UserWarning):
    """A rule's text was read in one way, and is often meant in another. The message says how to ask for each."""


def quoted(value: object, limit: int = 40) -> str:
    """Users' text for a message: short, on one line, with control characters escaped."""
    if isinstance(value, int) and value.bit_length() > 128:
        return "a huge number"
    text = str(value)
    return repr(text if len(text) <= limit else text[:limit] + "...")
