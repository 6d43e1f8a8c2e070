"""What common jobs take as whole commands, each against the first."""

import shlex
from collections.abc import Iterator

from benchmarks.measure import PAPER_RULE, Result, usage

_MIXER = "'x ^= x >> 16; x *= 0x85ebca6b; x ^= x >> 13; x *= 0xc2b2ae35; x ^= x >> 16;' -n 32"
_JOBS = (
    ("verify the paper's rule", f"verify {PAPER_RULE} -n 25"),
    ("the same at n = 10^18+1", f"verify {PAPER_RULE} -n 10^18+1"),
    ("its spectrum, with a certificate", f"spectrum {PAPER_RULE} --certificate c.json"),
    ("check that", "check c.json"),
    ("invert a layer of Ascon", "invert 'x ^ rotr(x,19) ^ rotr(x,28)' -n 64"),
    ("invert a mixer of five lines, as C", f"invert {_MIXER} --to c"),
    ("verify a million rounds of two steps", "verify '150 then 210' --rounds 1000000 -n 257"),
    ("verify Keccak's θ", "verify '1 + (x + x^-1*z)*(1 + y + y^2 + y^3 + y^4)' -n 5x5x64"),
    ("a collision of Life on 64x64", "verify B3/S23 -n 64x64"),
    ("design three rules of 16 states", "generate --states 16 -n 25 --nonlinear --uses-all-cells --count 3 --seed 1"),
    ("count the 3-state rules at n = 25", "census --states 3 -n 25"),
    ("count the binary rules of width 6", "census --width 6 --all-sizes"),
)


def results() -> Iterator[Result]:
    first = 0.0
    for work, command in _JOBS:
        times = [usage(*shlex.split(command), statuses=(0, 1)).seconds]
        while len(times) < 5 and sum(times) < 20:
            times.append(usage(*shlex.split(command), statuses=(0, 1)).seconds)
        first = first or min(times)
        yield Result(work, min(times), first)
