"""Numbers, sizes and long text, as messages and results show them."""

from decimal import Decimal


def decimal_text(number: int, grouped: bool = False) -> str:
    """Decimal has no cap on the digits that it converts, unlike int."""
    return format(Decimal(number), ",f" if grouped else "f")


def shortened(text: str, limit: int = 64) -> str:
    return text if len(text) <= limit else f"{text[: limit // 2]}...{text[3 - limit // 2 :]}"


def size_text(size: int) -> str:
    """A size as `parse_size` reads it, in short form when it is near a power of ten."""
    exponent = len(str(size)) - 1
    excess = size - 10**exponent
    if exponent >= 9 and excess < 1000:
        return f"10^{exponent}" + (f"+{excess}" if excess else "")
    return str(size)


def shape_text(shape: tuple[int, ...]) -> str:
    texts = map(size_text, shape)
    return "x".join(text if text.isdecimal() or len(shape) == 1 else f"({text})" for text in texts)
