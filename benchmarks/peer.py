"""Side by side with another program, one core each and both warm. docs/benchmarks.md says what it must print."""

import shlex
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import Result, best_seconds
from carev_sat import Rule, census, spectrum, verify_many

_TIMEOUT = 15
_PEER_RUNS = 2


def results(command: str | None) -> Iterator[Result]:
    if command is None:
        print("| not run: give --peer COMMAND | | | |")
        return
    census(3, all_sizes=True, output="rules")
    cases = (
        ("1,800 reversible 3-state rules, all sizes", "all-sizes", 3, Path("rules").read_text().split()),
        ("65,536 binary rules of width 4, all sizes", "all-sizes", 2, [f"{number:016b}" for number in range(2**16)]),
        ("`x0+x4+x8`, sizes up to 40", "up-to-40", 2, [str(Rule.from_formula("x0+x4+x8"))]),
        ("`W1436920410`, width 5, sizes up to 40", "up-to-40", 2, [str(Rule.parse(1436920410, width=5))]),
    )
    for work, question, states, rules in cases:
        ours = partial(_all_sizes if question == "all-sizes" else _up_to_40, rules, states)
        Path("rules").write_text("".join(f"{rule}\n" for rule in rules))
        asking, expected = [*shlex.split(command), question, str(states), "rules"], ours()
        try:
            theirs = min(_peer_seconds(asking, expected) for _ in range(_PEER_RUNS))
        except subprocess.TimeoutExpired:
            theirs, work = _TIMEOUT, f"{work}; the peer was stopped unfinished"
        yield Result(
            work, theirs, best_seconds(ours, repeats=50)[0], at_least=100 if "x8" in work or states == 3 else 10
        )


def _all_sizes(rules: list[str], states: int) -> list[bool]:
    return list(verify_many(rules, all_sizes=True, states=states, jobs=1).tolist())


def _up_to_40(rules: list[str], states: int) -> list[bool]:
    spectra = [spectrum(Rule.parse(rule, states=states)) for rule in rules]
    return [n in sizes for sizes in spectra for n in range(1, 41)]


def _peer_seconds(command: list[str], expected: list[bool]) -> float:
    verdicts, seconds = subprocess.check_output(command, text=True, timeout=_TIMEOUT).split()
    if [digit == "1" for digit in verdicts] != expected:
        raise RuntimeError(f"the peer's verdicts differ from ours: {shlex.join(command)}")
    return float(seconds)
