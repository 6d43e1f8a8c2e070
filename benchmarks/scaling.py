"""Work that should be linear in the number of cells, at two sizes ten times apart."""

import random
from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Result, Work, best_seconds, traced_megabytes
from carev_sat import Cells, run, verify

_LINEAR = 12


def results() -> Iterator[Result]:
    # Any list of the first rules is reversible with a null boundary, so the tree must go to its end.
    for rules, boundary in (([60, 204, 195, 51], "null"), ([90, 150], "null"), ([90, 150], "periodic")):
        lists = (random.Random(0).choices(rules, k=n) for n in (10**5, 10**4))
        work = f"10^5 cell rules from {', '.join(map(str, rules))}, {boundary}, against 10^4"
        yield from _compared(work, *(partial(_verify_list, each, boundary) for each in lists))
    rows = (run(210, n=n + 1, seed=0).rows[-1] for n in (10**6, 10**5))
    yield from _compared(
        "a backward step of χ, 10^6+1 cells against 10^5+1", *(partial(run, 210, row, backward=True) for row in rows)
    )


def _verify_list(rules: list[int], boundary: str) -> bool:
    return bool(verify(Cells(rules), boundary=boundary))


def _compared(work: str, large: Work, small: Work) -> Iterator[Result]:
    # Ten small runs make a turn, since a short turn alone could fit into a quick spell of the machine.
    slow, ten_quick = best_seconds(large, lambda: [small() for _ in range(10)])
    yield Result(work, slow, ten_quick / 10, at_most=_LINEAR)
    yield Result("the same, memory", traced_megabytes(large), traced_megabytes(small), "MB", at_most=_LINEAR)
