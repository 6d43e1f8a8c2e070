"""Verdicts, predecessors and inverses of programs, against a listing by Python, and against gcc."""

import random
import subprocess
from collections import Counter
from itertools import product

import pytest

from carev_sat import UndecidedError, invert, measure, preimages, run, verify
from tests.conftest import needs


def random_program(rng, names, bits, statements):
    """In Python. Most statements are reversible, or nearly."""
    mask = 2**bits - 1

    def low(depth=2):
        if not depth or rng.random() < 0.2:
            return rng.choice([*names, *names, str(rng.getrandbits(bits))])
        if rng.random() < 0.25:
            return rng.choice(
                [f"({low(depth - 1)} << {rng.randrange(1, 3)})", f"(2 * {low(depth - 1)})", f"~{low(depth - 1)}"]
            )
        return f"({low(depth - 1)} {rng.choice('+-*&|^')} {low(depth - 1)})"

    def statement():
        x, y, k = rng.choice(names), rng.choice(names), rng.randrange(1, bits)
        if x != y and rng.random() < 0.3:
            return rng.choice(
                [
                    f"{x}, {y} = {y}, {x}",
                    f"{x}, {y} = ({x} + {y}) & {mask}, ({x} + {rng.randrange(4)} * {y}) & {mask}",
                    f"{x}, {y} = {x} ^ {y}, {y} ^ ({x} >> {k})",
                    f"{x}, {y} = ({x} + {low()}) & {mask}, ({y} ^ {low()}) & {mask}",
                ]
            )
        sides = [
            f"{x} ^ {y} >> {k}",
            f"{x} ^ {y} << {k} & {rng.getrandbits(bits)}",
            f"{x} * {rng.getrandbits(bits) | 1}",
            f"{x} << {k} | {x} >> {bits - k}",
            f"{x} + ({y} >> {k})",
            f"~{x} - ({y} << {k})",
            f"{x} ^ ({y} * {y} >> {bits})",
            f"{x} + 2 * {low()}",
            f"{x} ^ {low()}",
        ]
        return f"{x} = ({rng.choice(sides)}) & {mask}"

    text = "\n    ".join(
        [f"def f({', '.join(names)}):", *(statement() for _ in range(statements)), f"return {', '.join(names)},"[:-1]]
    )
    exec(text, scope := {})
    return text, (lambda *state: (scope["f"](*state),)) if len(names) == 1 else scope["f"]


def row_of(state, bits):
    return "/".join(f"{word:0{bits}b}" for word in state)


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 30))])
def test_short_words_against_a_listing(seed):
    rng, verdicts = random.Random(seed), Counter()
    for case in range(50):
        names = ["x", "y"][: rng.randint(1, 2)]
        bits = rng.randint(2, 8 // len(names))
        text, function = random_program(rng, names, bits, rng.randint(1, 3))
        images = {
            row_of(state, bits): row_of(function(*state), bits) for state in product(range(2**bits), repeat=len(names))
        }
        verdict, counts, row = (
            verify(text, bits, cross_check=case % 10 == 0),
            Counter(images.values()),
            rng.choice(list(images)),
        )
        verdicts[verdict.reversible] += 1
        assert verdict.reversible == (len(counts) == len(images)), text
        assert verify(text, bits, engine="words").reversible in (None, verdict.reversible), text
        if not verdict:
            assert images[str(verdict.witness.a)] == images[str(verdict.witness.b)] == str(verdict.witness.image)
        assert preimages(text, row, n=bits).count == counts[row], text
        assert measure(text, bits, only="image_size").image_size == len(counts), text
        assert run(str(verdict.rule), row).rows[1] == images[row], text
    assert min(verdicts[True], verdicts[False]) >= 5


def inverses(rng, widths, language):
    while True:
        names, bits = ["x", "y", "z"][: rng.randint(1, 3)], rng.choice(widths)
        text, function = random_program(rng, names, bits, rng.randint(1, 4))
        state = [rng.getrandbits(bits) for _ in names]
        try:
            if verify(text, bits, engine="words", witness=False).reversible:
                yield invert(text, bits, to=language), bits, state, function(*state)
        except UndecidedError:
            continue


def test_inverses_in_python():
    for (code, _, state, image), _ in zip(
        inverses(random.Random(0), [3, 16, 32, 64, 200], "python"), range(60), strict=False
    ):
        exec(code, scope := {})
        assert scope["inverse"](*image) == (state[0] if len(state) == 1 else tuple(state)), code


@needs("gcc")
def test_inverses_in_c(tmp_path):
    source, calls, expected = ["#include <stdio.h>"], [], []
    found = inverses(random.Random(1), [5, 8, 16, 24, 32, 48, 64], "c")
    for number, (code, bits, state, image) in zip(range(80), found, strict=False):
        source.append(code.replace("inverse", f"f{number}"))
        call = f"s[0] = f{number}(s[0]);" if len(state) == 1 else f"f{number}(s);"
        prints = "".join(f'printf("%llu ", (unsigned long long)s[{k}]);' for k in range(len(state)))
        words = ",".join(f"{word}ull" for word in image)
        calls.append(f"{{ uint{max(8, 1 << (bits - 1).bit_length())}_t s[] = {{{words}}}; {call} {prints} }}")
        expected += state
    (tmp_path / "p.c").write_text("\n".join([*source, "int main(void) {", *calls, "}"]))
    subprocess.run(["gcc", "-O2", "-fsanitize=undefined", "-fno-sanitize-recover", "p.c"], cwd=tmp_path, check=True)
    assert list(map(int, subprocess.check_output([tmp_path / "a.out"]).split())) == expected


def test_the_line_that_loses_information_is_named(cli):
    done = cli("verify", "x ^= x >> 7;\nx *= 6;\nx += 1;", "-n", 64, status=1)
    assert "line 2 loses information: x *= 6;" in done.stdout
    assert "  a     0x" in done.stdout


def test_three_lines_are_undone_in_three(cli):
    printed = cli("invert", "x ^= x << 13; x ^= x >> 7; x ^= x << 17;", "-n", 64, "--to", "python", "--json").objects[0]
    assert len(printed["code"].splitlines()) == 5


def test_what_is_out_of_reach_is_undecided():
    assert verify("x = x * (x >> 500 | 1) ^ rotl(x * x, 3);", 1024, form="code", timeout=1).reversible is None


@pytest.mark.parametrize(("bits", "turn"), [(32, 7), (64, 7), (64, 10), (1024, 333)])
def test_a_sum_with_a_rotation_needs_no_solver(bits, turn):
    witness = verify(f"x += rotl(x, {turn});", bits, form="code", engine="words").witness
    a, b = (int(str(row), 2) for row in (witness.a, witness.b))
    assert a != b and len({(x + (x << turn | x >> bits - turn)) % 2**bits for x in (a, b)}) == 1
