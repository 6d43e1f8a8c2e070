from collections import defaultdict
from itertools import takewhile

import pytest

from carev_sat import Rule
from carev_sat.engines.pair.inverse_window import fixing_windows
from tests.engines.pair import cases, plain


def fixed_cells(rule, outputs):
    """The cells on which all words with the same image agree."""
    length, alike = outputs + rule.width - 1, defaultdict(list)
    for word in plain.words(rule.states, length):
        alike[tuple(plain.output(rule, word[i : i + rule.width]) for i in range(outputs))].append(word)
    return [cell for cell in range(length) if all(len({word[cell] for word in each}) == 1 for each in alike.values())]


@pytest.mark.parametrize(
    ("rule", "widest"),
    [
        (Rule.parse(170), 3),
        (Rule.parse(15), 3),
        (Rule.from_function(lambda a, b, c, d: b ^ ((1 - a) & c & (1 - d)), width=4), 5),
        (Rule.from_function(lambda a, b: (a & 2) | (b & 1), states=4, width=2), 3),
        (Rule.parse("201210210201210210201210210"), 4),
    ],
    ids=["left shift", "right shift", "landscape", "two tracks", "three states"],
)
def test_the_windows_are_just_those_that_fix_a_cell(rule, widest):
    expected = [(outputs, cell) for outputs in range(1, widest + 1) for cell in fixed_cells(rule, outputs)]
    assert expected
    assert list(takewhile(lambda window: window[0] <= widest, fixing_windows(cases.graph_of(rule)))) == expected
