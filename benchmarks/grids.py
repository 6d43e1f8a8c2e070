"""Linear rules on grids, Life, and branch numbers, as whole processes."""

from collections.abc import Iterator

from benchmarks.measure import Result, usage, within

_LIGHTS_OUT = "x[i,j] + x[i-1,j] + x[i+1,j] + x[i,j-1] + x[i,j+1]"
_THETA = "1 + (x + x^-1*z)*(1 + y + y^2 + y^3 + y^4)"
_NINE = "(x^-1 + 1 + x)*(y^-1 + 1 + y)"
_RULES = (f"{_NINE} + x*y + x^-1 mod 2", f"{_NINE} mod 2", f"{_NINE} + x + y^-1 mod 3", f"{_NINE} mod 3")
_ROTATIONS = " ^ ".join(f"rotl(x,{turn})" for turn in (0, 1, 5, 12, 18, 26, 29, 39, 45, 52, 61))


def results() -> Iterator[Result]:
    def slowest(work: str, budget: float, *commands: tuple[object, ...]) -> Iterator[Result]:
        used = [min(usage(*command, statuses=(0, 1)) for _ in range(1 + (budget < 10))) for command in commands]
        megabytes = max(each.megabytes for each in used)
        yield within(f"{work}, in {megabytes:.0f} MB", max(each.seconds for each in used), budget)

    usage("verify", _RULES[2], "-n", "50x50", "--boundary", "null", statuses=(0, 1))
    for shape in ("1009x1009", "1001x(10^18+1)"):
        yield from slowest(
            f"the slowest of four rules on a torus of {shape}", 2, *(("verify", rule, "-n", shape) for rule in _RULES)
        )
    lights_out = ("measure", _LIGHTS_OUT, "-n", "1000x1000", "--boundary", "null", "--only", "kernel_dimension")
    yield from slowest("Lights Out's kernel at 1000x1000", 10, lights_out)
    edged = (("verify", rule, "-n", "200x200", "--boundary", "null") for rule in _RULES)
    yield from slowest("the slowest of the four at 200x200, with a null boundary", 10, *edged)
    for command in (("verify", "-n", "5x5x64"), ("invert", "-n", "5x5x64"), ("spectrum", "--strip", "5x5")):
        yield from slowest(f"`{command[0]}` of Keccak's θ", 1, (*command, _THETA))
    yield from slowest("a collision of Life on 64x64", 2, ("verify", "B3/S23", "-n", "64x64"))
    yield from slowest(
        "the branch number of eleven rotations of 64 bits",
        5,
        ("measure", _ROTATIONS, "-n", 64, "--only", "branch_number"),
    )
