"""Numbers, sizes and long text, as messages and results show them."""

from decimal import Decimal


def decimal_text(number: int, grouped: bool = False) -> str:
    """Decimal has no cap on the digits that it converts, unlike int."""
    return format(Decimal(number), ",f" if grouped else "f")


def shortened(text: str, limit: int = 64) -> str:
    """Returns at most `limit` characters. A longer text has dots in place of its middle."""
    if len(text) <= limit:
        return text
    head = limit // 2
    tail = head - len("...")
    return f"{text[:head]}...{text[-tail:]}"


def size_text(size: int) -> str:
    """Returns a size as `parse_size` reads it. One just above a large power of ten is short, as `10^12+1` is."""
    exponent = len(str(size)) - 1
    excess = size - 10**exponent
    if exponent < 9 or excess >= 1000:
        return str(size)
    if excess:
        return f"10^{exponent}+{excess}"
    return f"10^{exponent}"


def shape_text(shape: tuple[int, ...]) -> str:
    """Returns the sides joined by `x`, with brackets where one is not plain digits: `5x(10^12)`."""
    if len(shape) == 1:
        return size_text(shape[0])
    return "x".join(text if text.isdecimal() else f"({text})" for text in map(size_text, shape))
