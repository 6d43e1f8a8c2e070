"""`measure`."""

from collections.abc import Iterator
from functools import partial

from benchmarks.measure import Result, best_seconds, peer_output, usage, within
from carev_sat import measure, run

_SBOX = ["differential_uniformity", "nonlinearity"]
_SAGE = """
import time
from sage.all__sagemath_modules import *
from sage.crypto.sbox import SBox
box, started = SBox({}), time.perf_counter()
print(box.differential_uniformity(), box.nonlinearity(), time.perf_counter() - started)
"""


def results(peer_python: str | None) -> Iterator[Result]:
    if peer_python:
        images = [int(run(210, f"{row:011b}").rows[1], 2) for row in range(2**11)]
        uniformity, nonlinearity, seconds = peer_output(peer_python, _SAGE.format(images))
        ours = measure(210, 11)
        if (ours.differential_uniformity, ours.nonlinearity) != (int(uniformity), float(nonlinearity)):
            raise RuntimeError("Sage finds other figures")
        (quick,) = best_seconds(partial(measure, 210, 11, only=_SBOX))
        yield Result("two S-box figures of χ at n = 11, Sage against ours", float(seconds), quick, at_least=1000)
        first = usage("measure", 210, "-n", 11, "--only", ",".join(_SBOX)).seconds
        yield Result("the same, against our whole command", float(seconds), first)
    yield within("the same of rule 30 at n = 16", usage("measure", 30, "-n", 16, "--only", ",".join(_SBOX)).seconds, 10)
    cycles = usage("measure", 30, "-n", 30, "--only", "cycles")
    yield within("all cycles of rule 30 at n = 30", cycles.seconds, 30)
    yield within("the same, memory", cycles.megabytes, 2000, "MB")
    slowest = max(range(256), key=lambda rule: best_seconds(partial(measure, rule, 257, only="orphans"), repeats=1))
    used = usage("measure", slowest, "-n", 257, "--only", "orphans")
    yield within(f"orphans at n = 257 of the slowest elementary rule, {slowest}", used.seconds, 1)
    mask = "".join(str(int(cell in (0, 126))) for cell in range(256))
    used = usage("measure", mask, "--as", "mask", "--boundary", "null", "--only", "maximal")
    yield within("`maximal` of a 90/150 list at n = 256", used.seconds, 1)
