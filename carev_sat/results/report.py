"""What all results share: they read well in a notebook, and print whatever the size of their numbers."""

from carev_sat.notation.digits import Row, decimal_text, spell


class Report:
    __slots__ = ()

    def __repr__(self) -> str:
        """For a result that may hold a number past Python's limit of 4,300 digits."""
        return f"{type(self).__name__}({', '.join(f'{name}={_shown(value)}' for name, value in vars(self).items())})"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(str(self))}</pre>"


def grouped(number: int) -> str:
    return decimal_text(number, grouped=True)


def counted(number: int, noun: str) -> str:
    return f"{grouped(number)} {noun}{'' if number == 1 else 's'}"


def row_text(row: str | Row) -> str:
    return row if isinstance(row, str) else spell(row)


def _shown(value: object) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_shown, value))}{',' * (len(value) == 1)})"
    return decimal_text(value) if type(value) is int else repr(value)
