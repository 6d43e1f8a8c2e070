"""Rarer ways to write a map, each against a plain evaluation of what it means."""

import random
import subprocess
from itertools import product

import pytest

from carev_sat import ReadingWarning, Rule, convert, invert, run, verify
from tests import oracle
from tests.conftest import needs

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")
ROW = "0001011100101"


def image(text, row, **options):
    return run(text, row, **options).rows[1]


@pytest.mark.parametrize(
    "text",
    [
        "x_i^t+1 = x_{i-1} + x_i x_{i+1}",
        "y_i^t = x_{i-1} + x_i x_{i+1}",
        "x_i^+ = x_{i-1} + x_i x_{i+1}",
        "x_i^{*} = x_{i-1} + x_i x_{i+1}",
        "x_{new} = x_{i-1} + x_i x_{i+1}",
        r"f^{\{256\}} = x_{i-1} + x_i x_{i+1}",
        "f(x[i-1], x[i], x[i+1]) = x[i-1] + x[i]*x[i+1]",
        "f(x[i+1], x[i], x[i-1]) = x[i-1] + x[i]*x[i+1]",
        "x[(i-1)%size] + x[i]*x[(i+1)%size]",
        "'x[i-1] + x[i]*x[i+1];'",
        "x[i-1] + x[i]*x[i+1] mod 2^{1}",
        "t0^t1*t2",
    ],
)
def test_a_formula_of_rule_120(text):
    assert image(text, ROW, form="formula") == oracle.step(120, ROW)


@pytest.mark.parametrize(("text", "width", "left"), [("x[i] + x[i+1]", 5, 2), ("x[i] + x[i+3]", 5, 1)])
def test_a_wider_window_is_centred_as_far_as_the_offsets_allow(text, width, left):
    rule, far = Rule.parse(text, width=width), int(text[-2])
    assert (rule.width, rule.left) == (width, left)
    assert list(rule.table) == [word[left] ^ word[left + far] for word in product(range(2), repeat=width)]


@pytest.mark.parametrize(
    ("text", "note", "meaning"),
    [
        ("y[i+1] = a + b*c", "moves no cell", 120),
        ("x[t][i] = x[t][i-1] + x[t][i]*x[t][i+1]", "one step later", 120),
        ("x[i-1]^{x[i]*x[i+1]}", "read as XOR", 120),
        ("x[i-1] + 010*x[i+1] mod 11", "not as octal", "x[i-1] - x[i+1] mod 11"),
    ],
)
def test_a_doubtful_formula_gets_a_note(text, note, meaning):
    with pytest.warns(ReadingWarning, match=note):
        assert image(text, ROW, form="formula") == oracle.step(meaning, ROW)


def test_the_first_index_of_a_grid_is_the_line_whatever_its_letter():
    with pytest.warns(ReadingWarning, match="the first index, j, was read as the line"):
        assert image("x[j+1,i]", "100/011", n="2x3") == "011/100"


def test_a_head_lists_the_cells_of_a_register():
    for a, b, c, d in product(range(2), repeat=4):
        assert image("f(z, a, y, b) = z + a*b", f"{a}{b}{c}{d}", form="feedback") == f"{b}{c}{d}{a ^ b & d}"


def test_a_block_with_its_declared_length():
    assert image("uint8_t S[4] = {2, 0, 3, 1};", "00011011", form="block") == "10001101"


def test_a_mask_with_more_decimal_digits_than_int_converts():
    assert convert("8'd" + "0" * 5000 + "77", "mask", form="mask") == f"{77:08b}"


def test_a_table_over_a_composite_number_of_states_as_a_formula():
    rule = Rule([(a + 3 * a * b + 2) % 4 for a, b in product(range(4), repeat=2)], 4, 2)
    assert Rule.parse(convert(rule, "formula")) == rule


def signed(x, bits):
    return x - (x >> bits - 1 << bits)


@pytest.mark.parametrize(
    ("text", "bits", "meaning"),
    [
        ("fn f(x: u8) -> u8 { x.wrapping_neg() }", 8, lambda x: -x),
        ("fn f(x: u8) -> u8 { x ^ 017 }", 8, lambda x: x ^ 17),
        ("fn f(x: u16) -> u16 { x ^ u8::MAX as u16 }", 16, lambda x: x ^ 255),
        ("use std::num; fn f(x: u8) -> u8 { x ^ 3 }", 8, lambda x: x ^ 3),
        ("import os\ndef f(x):\n    return x ^ 3", 8, lambda x: x ^ 3),
        ("uint64_t f(uint64_t x) { return x ^ (UINT64_C(1) << 40); }", 64, lambda x: x ^ 2**40),
        ("uint64_t f(uint64_t x) { return x ^ UINT32_MAX; }", 64, lambda x: x ^ 2**32 - 1),
        ("std::uint8_t f(std::uint8_t x) { return x * 3; }", 8, lambda x: x * 3),
        ("typedef uint8_t word; word f(word x) { return x * 3; }", 8, lambda x: x * 3),
        ("typedef struct { uint8_t a; } rng; void f(rng *r) { r->a *= 3; }", 8, lambda x: x * 3),
        ("typedef struct tag { uint8_t a; } rng; void f(rng *r) { r->a *= 3; }", 8, lambda x: x * 3),
        ("uint8_t f(uint8_t x); uint8_t f(uint8_t x) { return x * 3; }", 8, lambda x: x * 3),
        ("uint32_t f(uint32_t x) { return x + x % 8; }", 32, lambda x: x + x % 8),
        ("private static char f(char x) { x ^= x >> 1; return x; }", 16, lambda x: x ^ x >> 1),
        ("x ^= ~(x >>> 3);", 8, lambda x: x ^ ~(x >> 3)),
        ("x += 13 % 8;", 8, lambda x: x + 5),
        ("uint8_t f(uint8_t x) { return rotl(x ^ 1, 3); }", 8, lambda x: (x ^ 1) << 3 | (x ^ 1) >> 5),
        ("x = (x + 1) & 255; x ^= x >> 3; x += 017;", 8, lambda x: ((x + 1) % 256 ^ (x + 1) % 256 >> 3) + 15),
    ],
)
def test_code(text, bits, meaning):
    for x in (0, 2**bits - 1, 0x9E3779B97F4A7C15 % 2**bits, 0x0123456789ABCD6E % 2**bits):
        assert int(image(text, f"{x:0{bits}b}", form="code"), 2) == meaning(x) % 2**bits


def test_a_global_that_is_only_written_is_a_lost_word():
    with pytest.warns(ReadingWarning, match="last outlasts the call"):
        assert not verify("uint8_t s, last; void f(void) { s += 1; last = s; }").reversible


def test_the_inverse_on_an_array_of_one_word_takes_the_arrays_name():
    text = invert("void f(uint8_t s[1]) { s[0] *= 3; }", to="python")
    exec(text, scope := {})
    assert [scope["inverse"](s=x * 3 % 256) for x in range(256)] == list(range(256))


# Each is a function of the key b, which is added to a.
SIGNED_KEYS = [
    ("(int16_t) b >> 3", lambda b: signed(b, 16) >> 3),
    ("(int8_t) b", lambda b: signed(b % 256, 8)),
    ("(int8_t) b >> 7", lambda b: signed(b % 256, 8) >> 7),
]


def keyed(key, meaning):
    rng = random.Random(0)
    pairs = [(rng.getrandbits(16), b) for b in (0, 0x7F, 0x80, 0x7FFF, 0x8000, 0xFFFF, 0x9E37)]
    text = f"void f(uint16_t s[2]) {{ uint16_t b = s[1]; s[0] += {key}; }}"
    return text, pairs, [((a + meaning(b)) % 2**16, b) for a, b in pairs]


@pytest.mark.parametrize(("key", "meaning"), SIGNED_KEYS)
def test_an_inverse_in_python_copies_the_sign(key, meaning):
    text, pairs, images = keyed(key, meaning)
    exec(invert(text, to="python"), scope := {})
    assert [scope["inverse"](*each) for each in images] == pairs


@needs("gcc")
@pytest.mark.slow
@pytest.mark.parametrize(("key", "meaning"), SIGNED_KEYS)
def test_an_inverse_in_c_copies_the_sign(key, meaning, tmp_path):
    text, pairs, images = keyed(key, meaning)
    calls = (f'{{ uint16_t s[] = {{{a}, {b}}}; inverse(s); printf("%d %d\\n", s[0], s[1]); }}' for a, b in images)
    lines = ["#include <stdint.h>", "#include <stdio.h>", invert(text, to="c"), "int main(void) {", *calls, "}"]
    (tmp_path / "p.c").write_text("\n".join(lines))
    subprocess.run(["gcc", "p.c"], cwd=tmp_path, check=True)
    assert subprocess.check_output([tmp_path / "a.out"], text=True).splitlines() == [f"{a} {b}" for a, b in pairs]
