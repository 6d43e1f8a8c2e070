"""Timing calls and processes, and setting a figure beside its target."""

import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

PAPER_RULE = "211212112020000020102121201"
COMMAND = (sys.executable, "-m", "carev_sat")
MB = 10**6
Work = Callable[[], object]


class Result(NamedTuple):
    """The ratio is `measured / against`. Against a budget, it is the share of that budget used."""

    work: str
    measured: float
    against: float
    unit: str = "s"
    at_most: float | None = None
    at_least: float | None = None

    def __str__(self) -> str:
        ratio = self.measured / self.against
        target = ", ".join(
            f"{sign} {_rounded(bound)}" for sign, bound in (("≥", self.at_least), ("≤", self.at_most)) if bound
        )
        if target:
            target += ": met" if (self.at_least or 0) <= ratio <= (self.at_most or ratio) else ": **missed**"
        figures = f"{_rounded(self.measured)} against {_rounded(self.against)} {self.unit}"
        return f"| {self.work} | {figures} | {_rounded(ratio)} | {target} |"


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    messages: str


def within(work: str, measured: float, budget: float, unit: str = "s") -> Result:
    return Result(work, measured, budget, unit, at_most=1)


def best_seconds(*works: Work, repeats: int = 5) -> list[float]:
    """The best time of each. They take turns, so a slow spell of the machine falls on all alike."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, own in zip(works, times, strict=True):
            started = time.perf_counter()
            work()
            own.append(time.perf_counter() - started)
    return [min(own) for own in times]


def traced_megabytes(work: Work) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / MB


def usage(*arguments: object, program: tuple[str, ...] = COMMAND, statuses: tuple[int, ...] = (0,)) -> Usage:
    """Run a whole process, with its output going to the file `out`."""
    launcher = str(Path(__file__).with_name("launcher.py"))
    command = [*program, *map(str, arguments)]
    done = subprocess.run([sys.executable, "-S", launcher, *command], capture_output=True, text=True, check=True)
    status, seconds, peak = done.stdout.split()
    if int(status) not in statuses:
        raise RuntimeError(f"{' '.join(command)} exited with {status}: {done.stderr}")
    return Usage(float(seconds), int(peak) / MB, done.stderr)


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):,.10g}"


def peer_output(python: str, code: str) -> list[str]:
    """The words that a script prints under another Python."""
    return subprocess.check_output([python, "-c", code], text=True).split()
