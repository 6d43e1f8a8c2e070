"""Reading the arguments of `generate` into the parts of a `Request`."""

import numbers
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from carev_sat.mathematics.digits import index_of
from carev_sat.methods.generate.request import Fix
from carev_sat.model.rows.cells import DIGITS
from carev_sat.model.wiring import Wiring
from carev_sat.notation.sizes import parse_size
from carev_sat.rules.cells import Cells
from carev_sat.rules.rule import RuleLike
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.limits import whole_number
from carev_sat.runtime.messages import Message, Text, option

MAX_SIZES = 1000
MAX_POOL = 2**16
Sizes = int | str | Iterable[int | str] | None
Fixes = str | Iterable[str] | Mapping[str, int]


def read_sizes(sizes: Sizes) -> tuple[int, ...]:
    """The different sizes, smallest first."""
    if sizes is None:
        return ()
    if isinstance(sizes, str) or not isinstance(sizes, Iterable):
        return (parse_size(sizes),)
    found: set[int] = set()
    for size in sizes:
        found.add(parse_size(size))
        if len(found) > MAX_SIZES:
            raise InputError(f"more than {MAX_SIZES:,} sizes", mend="for every size use " + option("--all-sizes"))
    return tuple(sorted(found))


def read_share(share: float, name: Text) -> float:
    if not (isinstance(share, numbers.Real) and 0 <= share <= 1):
        raise InputError(name + f" must be a share from 0 to 1, not {quoted(share)}")
    return float(share)


def read_limit(limit: int | None, name: Text) -> int | None:
    """A whole number from 0 up, or None where no limit is asked for."""
    if limit is None:
        return None
    return whole_number(limit, name, 0)


def read_pool(rules: str | Iterable[RuleLike] | Cells | None, shape: Wiring) -> tuple[bytes, ...]:
    """The different tables from which each cell of a list may get its own. There are none if no list is asked for."""
    if rules is None:
        return ()
    if isinstance(rules, str) and rules.strip().lower() == "all":
        return _all_tables(shape.states, shape.states**shape.width)
    if isinstance(rules, Cells):
        rules = rules.rules
    return tuple(dict.fromkeys(rule.table for rule in Cells(rules, states=shape.states, width=shape.width).rules))


def _all_tables(states: int, entries: int) -> tuple[bytes, ...]:
    if states**entries > MAX_POOL:
        raise InputError(
            option("--cells-from", "all") + f" has a limit of {MAX_POOL:,} rules, and there are {states}^{entries}",
            mend="list some",
        )
    return tuple(map(bytes, product(range(states), repeat=entries)))


def read_fixes(fixes: Fixes, quiescent: bool, states: int, width: int) -> tuple[Fix, ...]:
    """A `Fix` for each text such as `0*2=1`, and a last one for `quiescent`."""
    if isinstance(fixes, Mapping):
        fixes = [f"{pattern}={state}" for pattern, state in fixes.items()]
    elif isinstance(fixes, str):
        fixes = [fixes]
    found = [_read_fix(str(text), states, width) for text in fixes]
    if quiescent:
        found.append(Fix(option("--quiescent"), entries=(0,), state=0))
    return tuple(found)


def _read_fix(text: str, states: int, width: int) -> Fix:
    match = re.fullmatch(r"([0-9a-z*]{1,64})=([0-9]{1,2}|[a-z])", "".join(text.lower().split()))
    if not match or len(match[1]) != width:
        example = "*".rjust(width, "0") + "=1"
        raise InputError(
            "cannot read " + option("--fix") + f" {quoted(text)}",
            mend=f"write {width} states or *, then = and the output, as in {example}",
        )
    label = option("--fix", match[0])
    pattern, output = match.groups()
    choices = _states_of_each_cell(pattern, states, label)
    state = int(output) if output.isdecimal() else DIGITS.index(output)
    whole_number(state, "the output in " + label, 0, states - 1)
    return Fix(label, tuple(index_of(word, states) for word in product(*choices)), state)


def _states_of_each_cell(pattern: str, states: int, label: Message) -> list[Sequence[int]]:
    """A digit stands for one state, and * for all."""
    choices: list[Sequence[int]] = []
    for position, mark in enumerate(pattern, 1):
        if mark == "*":
            choices.append(range(states))
        elif mark in DIGITS[:states]:
            choices.append([DIGITS.index(mark)])
        else:
            culprit = f"{quoted(mark)} at position {position} of the neighbourhood in " + label
            raise InputError(culprit + f" is too large for {states} states")
    return choices
