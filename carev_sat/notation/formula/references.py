"""The grammar of one cell, such as `x2`, `x[(i+1)%n]` or `x_{i-1}^{t}`.

    cell   = letter, { suffix }
    suffix = number | "_" (number | letter | group) | group | "^" time
    group  = an opening bracket, index, { ",", index }, its closing bracket
    index  = [letter], { ("+" | "-") (number | size) }, [("%" | "mod") (number | letter)]

A suffix is glued to what is before it. One index gives the place, and another may give the time.
"""

from __future__ import annotations

from typing import NamedTuple

from carev_sat.notation.formula.tokens import CLOSERS, Cursor, Token
from carev_sat.notation.sizes import MAX_DIMENSIONS
from carev_sat.runtime.errors import InputError

TIME = "t"
# After a name, a round bracket is an index only if it counts by one of these. Otherwise it is a factor.
_USUAL_COUNTERS = ("", "i", "j", "k", "n")
_MAX_INDEX_DIGITS = 9


class Name(NamedTuple):
    """A cell as written. `style` is "letter" (y), "index" (x2) or "offset" (x[i+2], or an index with a sign)."""

    letter: str
    style: str = "letter"
    number: int = 0
    counter: str = ""
    # On a grid the style is "grid", and `counter` has a letter for each of these.
    offsets: tuple[int, ...] = ()


class Index(NamedTuple):
    """`counter` + `number`. `ring` is the size that it is taken modulo or padded by, as written."""

    counter: str
    number: int
    is_signed: bool = False
    ring: str | None = None


class Reference(NamedTuple):
    """A cell in a formula. `time` is the k of t + k, where the cell has a time."""

    name: Name
    token: Token
    time: int | None = None
    # The `ring` of each index that gives its place.
    rings: tuple[str | None, ...] = ()

    @property
    def ring(self) -> str | None:
        """What it wraps at, as a message names it."""
        if not any(self.rings):
            return None
        return self.rings[0] if len(self.rings) == 1 else "the side"


def reference(cursor: Cursor, letter: Token) -> Reference:
    """The cell whose letter was just taken."""
    indices: list[Index] = []
    times: list[Index] = []
    while True:
        if found := _suffix(cursor, letter, indices):
            indices += found
        elif (indices or cursor.peek(1).kind == "{") and (time := raised_time(cursor)):
            times.append(time)
        else:
            break
    # Alone, t may count cells like any letter. Beside another index it is the time.
    if len(indices) > 1:
        times += [index for index in indices if index.counter == TIME]
        indices = [index for index in indices if index.counter != TIME]
    counters = "".join(index.counter for index in indices)
    if len(times) > 1 or len(indices) > MAX_DIMENSIONS or (len(indices) > 1 and len(set(counters)) < len(indices)):
        raise cursor.source.error(
            letter, "has indices that name no neighbour; write x[i+1], x[i,j+1] on a grid, or a time as x[t][i+1]"
        )
    name = Name(letter.text.lower())
    if len(indices) > 1:
        name = Name(name.letter, "grid", 0, counters, tuple(index.number for index in indices))
    elif indices:
        (index,) = indices
        name = Name(name.letter, "offset" if index.counter or index.is_signed else "index", index.number, index.counter)
    return Reference(name, letter, times[0].number if times else None, tuple(index.ring for index in indices))


def _suffix(cursor: Cursor, letter: Token, earlier: list[Index]) -> list[Index] | None:
    is_first = not earlier
    has_a_place = any(index.counter != TIME for index in earlier)
    if is_first and cursor.is_glued("number"):
        return [Index("", _number(cursor, letter))]
    if cursor.is_glued("_"):
        cursor.pop()
        return _subscript(cursor, letter)
    if is_first and cursor.is_glued("["):
        return _required_group(cursor, letter)
    start = cursor.at
    if cursor.is_glued("[", "(") and (found := group(cursor)):
        is_round = cursor.previous.kind == ")"
        if not is_round or len(found) > 1 or found[0].counter in ((TIME,) if has_a_place else _USUAL_COUNTERS):
            return found
    cursor.at = start
    return None


def _subscript(cursor: Cursor, letter: Token) -> list[Index]:
    if cursor.is_glued("number"):
        return [Index("", _number(cursor, letter))]
    if not cursor.is_glued("letter"):
        return _required_group(cursor, letter)
    counter = cursor.pop().text.lower()
    if cursor.is_glued("+", "-") and cursor.peek(1).kind == "number" and cursor.peek(1).glued:
        raise cursor.source.error(letter, "is followed by a number that may belong to it; write x_{i+1}, or x_i + 1")
    return [Index(counter, 0)]


def _required_group(cursor: Cursor, letter: Token) -> list[Index]:
    if found := group(cursor):
        return found
    raise _bad_index(cursor, letter)


def _number(cursor: Cursor, letter: Token) -> int:
    if len(digits := cursor.pop().text) > _MAX_INDEX_DIGITS:
        raise _bad_index(cursor, letter)
    return int(digits)


def _bad_index(cursor: Cursor, letter: Token) -> InputError:
    return cursor.source.error(letter, "has an index that cannot be read, or is past the limit; write x2 or x[i+2]")


def raised_time(cursor: Cursor) -> Index | None:
    """A time such as `^t`, `^(t)` or `^{t+1}`. Anything else leaves the cursor where it was."""
    start = cursor.at
    if cursor.is_glued("^"):
        cursor.pop()
        if cursor.is_glued("letter") and cursor.pop().text.lower() == TIME:
            # In x0^t1 the t is the letter of another cell.
            if not cursor.is_glued("letter", "number", "_", "["):
                return Index(TIME, 0)
        elif cursor.is_glued("{", "(") and (found := group(cursor)) and [each.counter for each in found] == [TIME]:
            return found[0]
    cursor.at = start
    return None


def looks_like_an_index(cursor: Cursor) -> bool:
    """Whether the bracket ahead could be an index, as in `x [i+1]` or `x0(1)`. It takes nothing."""
    start, found = cursor.at, group(cursor)
    cursor.at = start
    return bool(found) and all(index.counter in (*_USUAL_COUNTERS, TIME) for index in found or ())


def group(cursor: Cursor) -> list[Index] | None:
    """The indices in the bracket ahead. If it holds anything else, the cursor stays where it was."""
    start = cursor.at
    if opener := cursor.accept(*CLOSERS):
        found = []
        while index := _index(cursor):
            found.append(index)
            if cursor.accept(CLOSERS[opener.kind]):
                return found
            if not cursor.accept(","):
                break
    cursor.at = start
    return None


def _index(cursor: Cursor) -> Index | None:
    is_bracketed = cursor.accept("(")
    index = _sum(cursor)
    if index is None or (is_bracketed and not cursor.accept(")")):
        return None
    if not (sign := cursor.accept("%", "mod")):
        # Adding n changes nothing on a ring of n cells, but another letter could be any distance.
        return index if index.ring in (None, "n") else None
    size = cursor.pop()
    ring = size.text.lower()
    while size.kind == "letter" and cursor.is_glued("letter", "number", "_"):
        ring += cursor.pop().text.lower()
    if size.kind not in ("letter", "number") or not index.counter or index.ring not in (None, ring):
        return None
    # In i+7%5, the % binds to the 7 alone.
    if sign.kind == "%" and not is_bracketed and size.kind == "number" and abs(index.number) >= int(ring):
        return None
    return index._replace(ring=ring)


def _sum(cursor: Cursor) -> Index | None:
    """A counter, one number and one added size, each of which may be missing."""
    letter = cursor.accept("letter")
    if letter is None:
        sign = cursor.accept("+", "-")
        number = _signed_number(cursor, sign)
        return None if number is None else Index("", number, is_signed=sign is not None)
    counter, number, ring = letter.text.lower(), None, None
    while sign := cursor.accept("+", "-"):
        if cursor.kind == "letter" and sign.kind == "+" and ring is None:
            ring = cursor.pop().text.lower()
        elif number is not None or (number := _signed_number(cursor, sign)) is None:
            return None
    return None if ring == counter else Index(counter, number or 0, ring=ring)


def _signed_number(cursor: Cursor, sign: Token | None) -> int | None:
    if cursor.kind != "number" or len(cursor.peek().text) > _MAX_INDEX_DIGITS:
        return None
    number = int(cursor.pop().text)
    return -number if sign and sign.kind == "-" else number
