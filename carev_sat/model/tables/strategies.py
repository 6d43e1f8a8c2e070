"""What a table satisfies: balance, the paper's three strategies, sensitivity and linearity."""

from functools import lru_cache
from itertools import product

from carev_sat.runtime.errors import InputError

STRATEGIES = ("I", "II", "III")


def check_strategy_width(strategy: str, width: int) -> None:
    if strategy == "III" and width != 3:
        raise InputError(f"Strategy III is for width 3 only, not width {width}")


@lru_cache(maxsize=64)
def lines(states: int, width: int, cell: int) -> list[range]:
    """The groups of entries whose neighbourhoods differ only in `cell`.

    For the leftmost cell these are the paper's equivalent sets (Definition 2), and for the rightmost its sibling sets
    (Definition 3).
    """
    place = states ** (width - 1 - cell)
    firsts = (first for first in range(states**width) if first // place % states == 0)
    return [range(first, first + states * place, place) for first in firsts]


def is_permutive(table: bytes, states: int, width: int, cell: int) -> bool:
    """Whether the output is a permutation of this cell, whatever the others hold."""
    return all(len(set(table[line.start : line.stop : line.step])) == states for line in lines(states, width, cell))


def strategies_of(table: bytes, states: int, width: int) -> tuple[str, ...]:
    # Balance rules out a mix of constant rows and permutations, so Strategy III comes down to
    # f(x, y, z) = g(x, y) with g a permutation in x or in y.
    is_third = (
        width == 3
        and all(table[last::states] == table[::states] for last in range(states))
        and any(is_permutive(table, states, width, cell) for cell in (0, 1))
    )
    holds = {
        "I": is_permutive(table, states, width, 0),
        "II": is_permutive(table, states, width, width - 1),
        "III": is_third,
    }
    return tuple(name for name, held in holds.items() if held)


def sensitivity(table: bytes, states: int, width: int, cell: int) -> float:
    """The share of the changes to `cell` that change the output."""
    outputs = [table[line.start : line.stop : line.step] for line in lines(states, width, cell)]
    changes = len(table) * (states - 1)
    # Counting each output of a line among that line counts the ordered pairs that agree, each entry with itself too.
    without_effect = sum(sum(map(line.count, line)) for line in outputs) - len(table)
    return (changes - without_effect) / changes


def linear_form(table: bytes, states: int, width: int) -> bytes | None:
    """The table of a linear map mod d that `table` is a relabelling of, if there is one."""
    outputs = len(set(table))
    for coefficients in product(range(states), repeat=width):
        relabelling: dict[int, int] = {}
        form = bytearray()
        for word, output in zip(product(range(states), repeat=width), table, strict=True):
            form.append(sum(c * x for c, x in zip(coefficients, word, strict=True)) % states)
            if relabelling.setdefault(form[-1], output) != output:
                break
        else:
            if len(relabelling) == outputs:
                return bytes(form)
    return None


def conserves_number(table: bytes, states: int, width: int) -> bool:
    """Whether the sum of the states stays the same on every ring.

    It does iff each output, less the first cell, is a difference of potentials at the two ends of its edge.
    """
    vertices = len(table) // states
    potentials = {0: 0}
    for entry, output in enumerate(table):
        potential = potentials[entry // states] + output - entry // vertices
        if potentials.setdefault(entry % vertices, potential) != potential:
            return False
    return True
