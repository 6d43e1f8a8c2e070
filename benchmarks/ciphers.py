"""The wide maps of ciphers."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import PAPER_RULE, Result, best_seconds, peer_output, usage, within
from carev_sat import Formula, invert

_ASCON = ((19, 28), (61, 39), (1, 6), (10, 17), (7, 41))
_GALOIS = f"""
import galois, timeit
ring, layers = galois.Poly.Degrees([64, 0]), [galois.Poly.Degrees([0, a, b]) for a, b in {_ASCON}]
def inverses(): return [galois.egcd(layer, ring)[1] % ring for layer in layers]
print(min(timeit.repeat(inverses, number=1, repeat=30)), *(len(each.nonzero_degrees) for each in inverses()))
"""
_SPECTRA = (
    ("a landscape of width 13", "0-1-00*1-1-01", 10),
    ("a rule of width 13 that keeps all its pairs", "x0 + x12 + x3*x7 + x4*x5*x11 + x6", 10),
    ("χ and then `x0+x3+x10`, of width 13", " + ".join(f"x{k} + (x{k + 1}+1)*x{k + 2}" for k in (0, 3, 10)), 10),
    ("a landscape of width 15", "0-1-001*1-1-010", 60),
    ("χ of span 14, a landscape of width 15", "*00000000000001", 60),
)


def results(peer_python: str | None) -> Iterator[Result]:
    for n, boundary in (("256", "periodic"), ("10^18+1", "periodic"), ("10^1000", "periodic"), ("10^18", "null")):
        ours = partial(usage, "verify", "x0 + x100 + x255", "-n", n, "--boundary", boundary, statuses=(0, 1))
        turns = [(ours().seconds, usage("verify", PAPER_RULE, "-n", 25).seconds) for _ in range(7)]
        work = f"`verify` of an affine rule of span 256 at n = {n}, {boundary}, against the paper's rule"
        yield Result(work, *map(min, zip(*turns, strict=True)), at_most=2)
    if peer_python:
        yield from _ascon(peer_python)
    chi = "x0 + x31" + "".join(f"*(x{cell}+1)" for cell in range(1, 31))
    yield within("χ of span 31 at n = 256", usage("verify", chi, "-n", 256).seconds, 1)
    Path("chichi").write_text(_chichi(128))
    yield within("ChiChi at n = 128", usage("verify", "--equations", "chichi").seconds, 1)
    peak = 0.0
    for work, rule, budget in _SPECTRA:
        used = usage("spectrum", rule)
        peak = max(peak, used.megabytes)
        yield within(f"`spectrum` of {work}", used.seconds, budget)
    yield within("memory, the largest of those", peak, 2000, "MB")


def _ascon(peer_python: str) -> Iterator[Result]:
    texts = [f"x ^ rotr(x,{a}) ^ rotr(x,{b})" for a, b in _ASCON]
    layers = list(map(Formula, texts))
    turns = []
    # The two sides take turns, so that a slow spell of the machine falls on both.
    for _ in range(5):
        seconds, *terms = peer_output(peer_python, _GALOIS)
        if [str(len(invert(layer, 64).terms)) for layer in layers] != terms:
            raise RuntimeError("galois finds other inverses")
        ours = best_seconds(
            lambda: [invert(layer, 64) for layer in layers],
            lambda: [invert(text, 64, form="formula") for text in texts],
            repeats=30,
        )
        turns.append((float(seconds), *ours))
    theirs, parsed, from_text = map(min, zip(*turns, strict=True))
    yield Result("Ascon's five inverses, `galois` against ours", theirs, parsed, at_least=10)
    yield Result("the same, where ours starts from text", theirs, from_text)


def _chichi(n: int) -> str:
    m, lines = n // 2, []
    for first, size in ((0, m - 1), (m - 1, m + 1)):
        cells = [first + each % size for each in range(size + 2)]
        lines += [f"y{a} = x{a} + (x{b} + 1)*x{c}" for a, b, c in zip(cells, cells[1:], cells[2:], strict=False)]
    added = {m - 3: (m, m - 3), m - 2: (m - 1, m - 2), m - 1: (m - 3, m - 1, m), m: (m, m - 2)}
    return "\n".join(lines + [f"y{cell} += x{other}" for cell, others in added.items() for other in others])
