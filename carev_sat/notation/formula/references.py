"""The grammar of one cell, such as `x2`, `x[(i+1)%n]` or `x_{i-1}^{t}`.

    cell   = letter, { suffix }
    suffix = number | "_" (number | letter | group) | group | "^" time
    group  = an opening bracket, index, { ",", index }, its closing bracket
    index  = [letter], { ("+" | "-") (number | size) }, [("%" | "mod") (number | letter)]

A suffix is glued to what is before it. One index gives the place, and another may give the time.
"""

from __future__ import annotations

from typing import NamedTuple

from carev_sat.notation.expressions.tokens import CLOSERS, Token
from carev_sat.notation.formula.tokens import FormulaCursor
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

    @property
    def label(self) -> str:
        """What the syntax tree calls it, such as `y`, `x2`, `x[i+2]` or `x[i+0,j-1]`. No other name has this label."""
        if self.style == "letter":
            return self.letter
        if self.style == "index":
            return f"{self.letter}{self.number}"
        if self.style == "offset":
            return f"{self.letter}[{self.counter}{self.number:+}]"
        indices = (f"{counter}{offset:+}" for counter, offset in zip(self.counter, self.offsets, strict=True))
        return f"{self.letter}[{','.join(indices)}]"


class Index(NamedTuple):
    """It stands for `counter` + `number`. `ring` is the size that it is taken modulo or padded by, as written."""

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


def reference(cursor: FormulaCursor, letter: Token) -> Reference:
    """Take the rest of the cell whose letter was just taken."""
    indices: list[Index] = []
    times: list[Index] = []
    while True:
        if found := _suffix(cursor, letter, indices):
            indices += found
        elif (indices or cursor.peek(1).kind == "{") and (time := _raised_time(cursor)):
            times.append(time)
        else:
            break
    # Alone, t may count cells like any letter. Beside another index it is the time.
    if len(indices) > 1:
        times += [index for index in indices if index.counter == TIME]
        indices = [index for index in indices if index.counter != TIME]
    if len(times) > 1 or (len(indices) > 1 and not _are_axes(indices)):
        mend = "write x[i+1], x[i,j+1] on a grid, or a time as x[t][i+1]"
        raise cursor.source.error(letter, "has indices that name no neighbour", mend)
    name = _name(letter.text.lower(), indices)
    return Reference(name, letter, times[0].number if times else None, tuple(index.ring for index in indices))


def _are_axes(indices: list[Index]) -> bool:
    """Whether a grid can have so many, and each has a counter of its own."""
    counters = {index.counter for index in indices if index.counter}
    return len(counters) == len(indices) <= MAX_DIMENSIONS


def _name(letter: str, indices: list[Index]) -> Name:
    if not indices:
        return Name(letter)
    if len(indices) > 1:
        counters = "".join(index.counter for index in indices)
        return Name(letter, "grid", 0, counters, tuple(index.number for index in indices))
    (index,) = indices
    if index.counter or index.is_signed:
        return Name(letter, "offset", index.number, index.counter)
    return Name(letter, "index", index.number)


def _suffix(cursor: FormulaCursor, letter: Token, earlier: list[Index]) -> list[Index] | None:
    """Take the indices of one more suffix, if there is one."""
    is_first = not earlier
    if is_first and cursor.is_glued("number"):
        return [Index("", _number(cursor, letter))]
    if cursor.is_glued("_"):
        cursor.pop()
        return _subscript(cursor, letter)
    if is_first and cursor.is_glued("["):
        return _required_group(cursor, letter)
    if not cursor.is_glued("[", "("):
        return None
    start = cursor.at
    is_round = cursor.kind == "("
    found = group(cursor)
    if found and is_round and len(found) == 1:
        has_a_place = any(index.counter != TIME for index in earlier)
        counters = (TIME,) if has_a_place else _USUAL_COUNTERS
        if found[0].counter not in counters:
            cursor.move_to(start)
            return None
    return found


def _subscript(cursor: FormulaCursor, letter: Token) -> list[Index]:
    if cursor.is_glued("number"):
        return [Index("", _number(cursor, letter))]
    if not cursor.is_glued("letter"):
        return _required_group(cursor, letter)
    counter = cursor.pop().text.lower()
    if cursor.is_glued("+", "-") and cursor.peek(1).kind == "number" and cursor.peek(1).glued:
        raise cursor.source.error(letter, "is followed by a number that may belong to it", "write x_{i+1}, or x_i + 1")
    return [Index(counter, 0)]


def _required_group(cursor: FormulaCursor, letter: Token) -> list[Index]:
    if found := group(cursor):
        return found
    raise _bad_index(cursor, letter)


def _number(cursor: FormulaCursor, letter: Token) -> int:
    digits = cursor.pop().text
    if len(digits) > _MAX_INDEX_DIGITS:
        raise _bad_index(cursor, letter)
    return int(digits)


def _bad_index(cursor: FormulaCursor, letter: Token) -> InputError:
    return cursor.source.error(letter, "has an index that cannot be read, or is past the limit", "write x2 or x[i+2]")


def _raised_time(cursor: FormulaCursor) -> Index | None:
    """Take a time such as `^t`, `^(t)` or `^{t+1}`. Anything else leaves the cursor where it was."""
    start = cursor.at
    if cursor.is_glued("^"):
        cursor.pop()
        if cursor.is_glued("letter") and cursor.pop().text.lower() == TIME:
            # In x0^t1 the t is the letter of another cell.
            if not cursor.is_glued("letter", "number", "_", "["):
                return Index(TIME, 0)
        elif cursor.is_glued("{", "(") and (found := group(cursor)) and [each.counter for each in found] == [TIME]:
            return found[0]
    cursor.move_to(start)
    return None


def looks_like_an_index(cursor: FormulaCursor) -> bool:
    """Whether the bracket ahead could be an index, as in `x [i+1]` or `x0(1)`. It takes nothing."""
    start = cursor.at
    found = group(cursor)
    cursor.move_to(start)
    return found is not None and all(index.counter in (*_USUAL_COUNTERS, TIME) for index in found)


def group(cursor: FormulaCursor) -> list[Index] | None:
    """Take the indices in the bracket ahead. If it holds anything else, the cursor stays where it was."""
    start = cursor.at
    if opener := cursor.accept(*CLOSERS):
        found = []
        while index := _index(cursor):
            found.append(index)
            if cursor.accept(CLOSERS[opener.kind]):
                return found
            if not cursor.accept(","):
                break
    cursor.move_to(start)
    return None


def _index(cursor: FormulaCursor) -> Index | None:
    is_bracketed = cursor.accept("(")
    index = _sum(cursor)
    if index is None or (is_bracketed and not cursor.accept(")")):
        return None
    sign = cursor.accept("%", "mod")
    if sign is None:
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


def _sum(cursor: FormulaCursor) -> Index | None:
    """Take a counter, one number and one added size, as in `i-1+n`. Each of them may be missing."""
    letter = cursor.accept("letter")
    if letter is None:
        sign = cursor.accept("+", "-")
        number = _signed_number(cursor, sign)
        if number is None:
            return None
        return Index("", number, is_signed=sign is not None)
    counter = letter.text.lower()
    number = None
    ring = None
    while sign := cursor.accept("+", "-"):
        if cursor.kind == "letter" and sign.kind == "+" and ring is None:
            ring = cursor.pop().text.lower()
            continue
        if number is not None:
            return None
        number = _signed_number(cursor, sign)
        if number is None:
            return None
    if ring == counter:
        return None
    return Index(counter, number or 0, ring=ring)


def _signed_number(cursor: FormulaCursor, sign: Token | None) -> int | None:
    if cursor.kind != "number" or len(cursor.token.text) > _MAX_INDEX_DIGITS:
        return None
    number = int(cursor.pop().text)
    if sign and sign.kind == "-":
        return -number
    return number
