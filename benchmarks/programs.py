"""Code on words, as whole processes."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Result, peer_output, usage, within

_MURMUR = "x ^= x >> 16; x *= 0x85ebca6b; x ^= x >> 13; x *= 0xc2b2ae35; x ^= x >> 16;"
_PROGRAMS = {
    "MurmurHash3's finaliser": _MURMUR,
    "tempering": "x ^= x >> 11; x ^= (x << 7) & 0x9d2c5680; x ^= (x << 15) & 0xefc60000; x ^= x >> 18;",
    "xorshift": "x ^= x << 13; x ^= x >> 7; x ^= x << 17;",
    "four words": "t = x ^ (x << 11); x = y; y = z; z = w; w ^= (w >> 19) ^ t ^ (t >> 8);",
    **{text: f"x = {text};" for text in ("x + (x*x | 5)", "x * (2*x + 1)", "(x | 5) ^ (x*x)", "x*x", "x + rotl(x, 7)")},
}
_Z3_SECONDS = 10
_Z3 = """
import time, z3
z3.BitVecRef.__rshift__ = z3.LShR
started, sides = time.perf_counter(), []
for name in "ab":
    exec({text!r}, scope := {{"x": z3.BitVec(name, {bits})}})
    sides += [z3.BitVec(name, {bits}), scope["x"]]
solver = z3.SolverFor("QF_BV")
solver.set(timeout={seconds} * 1000)
solver.add(sides[0] != sides[2], sides[1] == sides[3])
print(solver.check(), time.perf_counter() - started)
"""


def _seconds(command: str, text: str, bits: int, *more: str) -> float:
    return min(usage(command, text, "--as", "code", "-n", bits, *more, statuses=(0, 1, 3)).seconds for _ in range(2))


def results(peer_python: str | None) -> Iterator[Result]:
    for command, *more in (("verify",), ("invert", "--to", "c")):
        times = {
            (name, bits): _seconds(command, text, bits, *more) for name, text in _PROGRAMS.items() for bits in (32, 64)
        }
        (name, bits), seconds = max(times.items(), key=lambda each: each[1])
        yield within(
            f"`{command}` of the slowest of nine programs, {name.replace('|', ' or ')} on {bits} bits", seconds, 0.5
        )
    yield within("Klimov and Shamir's map on 1,024 bits", _seconds("verify", _PROGRAMS["x + (x*x | 5)"], 1024), 2)
    lines = (
        f"x ^= (x >> {k % 63 + 1}) & {k * 0x9E3779B97F4A7C15 % 2**64:#x}u;" if k % 2 else f"x *= {4 * k + 3};"
        for k in range(1000)
    )
    Path("long.c").write_text("\n".join(lines))
    yield within("`verify` of 1,000 different lines", _seconds("verify", "@long.c", 64), 2)
    yield within("`invert` of the same", _seconds("invert", "@long.c", 64, "--to", "c"), 2)
    triples = ((a, b, c) for a in range(1, 32) for b in range(1, 32) for c in range(a + 1, 32))
    Path("triples").write_text("".join(f"x ^= x << {a}; x ^= x >> {b}; x ^= x << {c};\n" for a, b, c in triples))
    used = usage("measure", "--file", "triples", "-n", 32, "--only", "maximal", "--csv")
    if Path("out").read_text().count(",true,") != 81:
        raise RuntimeError("Marsaglia lists 81 triples")
    yield within("`maximal` of 14,415 xorshift triples on 32 bits", used.seconds, 20)
    moves = " ".join(f"s[{k}] = s[{k + 1}];" for k in range(15))
    generator = f"a = s[0]; b = s[1]; b ^= b << 31; {moves} s[15] = a; s[0] = b ^ a ^ (b >> 11) ^ (a >> 30);"
    yield within(
        "`maximal` of a generator of 16 words of 64 bits", _seconds("measure", generator, 64, "--only", "maximal"), 10
    )
    for name, bits in (("MurmurHash3's finaliser", 32), ("xorshift", 64), ("x + (x*x | 5)", 64)) if peer_python else ():
        verdict, seconds = peer_output(
            str(peer_python), _Z3.format(text=_PROGRAMS[name], bits=bits, seconds=_Z3_SECONDS)
        )
        work = f"{name.replace('|', ' or ')} on {bits} bits: z3's call ({verdict}) against our process"
        yield Result(work, float(seconds), _seconds("verify", _PROGRAMS[name], bits))
