"""Text that cannot be read, and rules that a form cannot hold, are refused with their cause."""

import re

import pytest

from carev_sat import InputError, Rule, convert, run, verify

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")
slow = pytest.mark.slow


def short(value):
    return str(value)[:40]


RULES = [
    ("0231", {"form": "block", "left": 0}, "a block has no `left`"),
    pytest.param("0," * 2**20 + "0", {"form": "block"}, "more entries than the limit", marks=slow),
    pytest.param("90," * (10**6 + 1), {"form": "cells"}, "limit of 1,000,000 cell rules", marks=slow),
    ("0" * (2**22 + 1), {"form": "table"}, "limit of 4,194,304 characters"),
    ("C56B90AD3EF84712", {}, 'for an S-box give form="block"'),
    ("7" * 5001, {}, "has 5001 digits"),
    ("8'b0102", {"form": "mask"}, "in base 2"),
    ("8'b0b11", {"form": "mask"}, "in base 2"),
    ("8'd" + "0" * 10000 + "5", {"form": "mask"}, "limit of 10,000 digits"),
    ("8'd1f", {"form": "mask"}, "in base 10"),
    ('5 => "0110----"', {"form": "mask"}, "listed for 5 cells, but has 4 bits"),
    ("{30, {2, 2}}", {}, "must be k, {k, 1} or {k, {weights}}"),
    ("{30, 2, {{-1}, {1}, {2}}}", {}, "consecutive and rising"),
    ("{30, {2, {{0, 1, 0}, {1, 1, 1}, {0, 1, 0}}}}", {}, "a list within a list"),
    ("150R", {"left": -1}, "sees its own cell"),
    ("150 with left 0, left 1", {}, "two values for left"),
    ("150 with even cells, odd cells", {}, "both even cells and odd cells"),
    ("y[i+1] = 1 + x", {"form": "polynomial"}, "the head has an offset"),
    ("1 + x + y", {"form": "polynomial", "left": 1}, "no `width` or `left`"),
    pytest.param("(1 + x + y)^200 mod 1009", {"form": "polynomial"}, "multiplying it out passes", marks=slow),
    ("y0 = x0" + " " * 2**21, {"form": "equations"}, "the text is longer than the limit"),
    pytest.param(
        "".join(f"y{i}=x{i};" for i in range(2**14 + 1)), {"form": "equations"}, "more equations than", marks=slow
    ),
    ("y0 = x[i,j]; y1 = x0", {"form": "equations"}, "is a cell of a grid"),
    ("x0 + rotl(x1, 1)", {"form": "feedback"}, "reads single cells"),
    ("x[i] + x[(i+1)%n]", {"form": "feedback"}, "do not wrap"),
    ("f(a, b) = a + c", {"form": "feedback"}, "its head does not list"),
    ("s[i+4] = s[t] + s[t+1]", {"form": "feedback"}, "which cell comes in"),
    ("s[t-3] + s[t-4]", {"form": "feedback"}, "a negative index"),
    ("x[i,j] + x[i,j+4097]", {}, "limit of 4,096 on an offset"),
    ("x[i,j] + x[i,j+1]", {"width": 3}, "takes no update in place, shifts, `width`"),
    ("x[i,j] += x[i,j+1]", {"form": "formula"}, "takes no update in place"),
    ("y[i,j+1] = x[i,j] + x[i+1,j]", {}, "the head must be the cell itself"),
    ("y[j,i] = x[i,j] + x[i+1,j]", {}, "the head must be the cell itself"),
    ("f(a, b) = a + c", {}, "a cell c that its head does not list"),
    ("x0 + x3", {"width": 3}, "reads 4 cells, more than the width of 3"),
    ("x0 + x" + "1" * 30, {}, "index"),
    ("x ^ shl(x, 1)", {"width": 3}, "has no `width` or `left`"),
    ("f(y) = x ^ rotl(x, 1)", {"form": "formula"}, "its head must list just that"),
    ("y[i+2] = x ^ rotl(x, 1)", {"form": "formula"}, "the head has an offset"),
    ("y_ = x[i] + x[i+1]", {"form": "formula"}, "before"),
    ("y^ = x[i] + x[i+1]", {"form": "formula"}, "updates in place"),
    ("y_{} = x[i] + x[i+1]", {"form": "formula"}, "before"),
]


@pytest.mark.parametrize(("text", "options", "cause"), RULES, ids=short)
def test_a_rule(text, options, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        verify(text, 8, **options)


def in_c(body):
    return f"uint32_t f(uint32_t x) {{ {body} }}"


def in_python(value):
    return f"def f(x):\n    return ({value}) & 255"


CHAINED_MACROS = "#define A0 1\n" + "".join(f"#define A{k + 1} A{k}\n" for k in range(100))
HALF_THE_TOKENS = "#define M(a) " + "a " * 501 + "\nx ^= M(" + "1 " * 501 + ");\n"
CODE = [
    ("x = " + "(" * 2000 + "x" + ")" * 2000, 8, "nested too deeply"),
    ("x ^= x >> 3; x ^= x >>> 2;", 16, "both >> and >>>"),
    ("x = !x;", 8, "! is a test"),
    ("x = x ** 3;", 8, "a power of a word"),
    ("x ^= 1 << -1;", 8, "depends on the language"),
    ("x ^= 1000 ** 2000;", 8, "a constant has more than the limit"),
    ("x = x % 3;", 8, "is a division"),
    ("t = x ^ y;", 8, "gives no new value for each"),
    ("char f(char x) { return x + 1; }", None, "signed on some machines"),
    (in_c("return x + 18446744073709551615;"), None, "no type of C holds"),
    (in_c("return (void) x;"), None, "a cast needs a type"),
    ("int f(int x) { char c = x; return x ^ c; }", None, "signed on some machines"),
    ("size_t f(size_t x) { return x ^ 1; }", None, "in the code: the type size_t"),
    (in_c("return x ^ 1U32;"), None, "has Rust's suffix"),
    ("uint2048_t f(uint2048_t x) { return ~x; }", None, "a word has a limit of 1,024 bits"),
    ("fn f(x: u16, y: u16) { (x as u8, y) }", None, "has 8 bits, but a word of the state has 16"),
    ("int32_t f(int32_t x) { return x % 4; }", None, "is a division"),
    ("uint24_t f(uint24_t x, uint24_t k) { x = rotl(x, (int8_t) k); return x; }", None, "may be negative"),
    ("void f(uint32_t s[2]) { s[0] ^= s[2]; }", None, "the array has only 2 words"),
    ("void f(uint32_t s[5000]) { s[0] ^= s[1]; }", None, "words, and the limit is"),
    ("x += 1; static uint32_t x; uint32_t x;", 32, "declared after it was used"),
    ("uint32_t g(uint32_t x) { return g(x); } " + in_c("return g(x);"), None, "recursion is not covered"),
    ("uint32_t g(uint32_t x, uint32_t k) { return x ^ k; } " + in_c("return g(x);"), None, "each word by value"),
    (
        "uint32_t g(uint32_t x) { static uint32_t c; c += 1; return x ^ c; } " + in_c("return g(x);"),
        None,
        "g has a state of its own",
    ),
    (in_c("return x;") + in_c("return ~x;"), None, "f is defined twice"),
    ("struct a { uint32_t s; }; struct b { uint8_t s; }; " + in_c("return x;"), None, "two structures have a member s"),
    ("#define M(a + b) a\nx ^= M(1);", 8, "the parameters of M must be names"),
    ("#define M(a, b) a\nx ^= M(1);", 8, "M takes 2 arguments"),
    (CHAINED_MACROS + "x ^= A100;", 8, "macros are nested too deeply"),
    pytest.param("#define M(a) " + "a " * 710 + "\nx ^= M(" + "1 " * 710 + ");", 8, "its macros make more", marks=slow),
    pytest.param(
        HALF_THE_TOKENS.replace("M", "N") + HALF_THE_TOKENS, 8, "the code has more than the limit", marks=slow
    ),
    ("fn f(x: u32) -> u32 { x ^ (x >>> 3) }", None, "Rust has no >>>"),
    ("def f(x):\n" + "    x = x ^ (x + 1)\n    x = x ^ 3\n" * 600 + "    return x & 255", 8, "mask them sooner"),
    (in_python("x + 1u"), 8, "no number of Python"),
    (in_python("x + 017"), 8, "no number of Python"),
    (in_python("x >>> 1"), 8, "Python has no >>>"),
    (in_python("x << -1"), 8, "negative or huge"),
    (in_python("x << 5000 << 5000"), 8, "a value grows past the limit"),
]


@pytest.mark.parametrize(("text", "n", "cause"), CODE, ids=short)
def test_code(text, n, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        verify(text, n, form="code")


@pytest.mark.parametrize(
    ("rule", "to", "cause"),
    [
        (Rule([0, 1, 1, 0], 2, 2), "first-degree", "has width 3"),
        ("x[i-1] + x[i]**2 + x[i+1] mod 3", "first-degree", "degree 1 in each cell"),
        ("x[i-1] + x[i] mod 3", "hex", "hex is for two states"),
        ("x[i-1] + x[i] mod 3", "landscape", "a landscape has two states"),
        (204, "landscape", "flips on 0 patterns"),
        (Rule([0, 1, 1, 0], 2, 2), "mcell", "own cell in the middle"),
        (150, "second-order", "previous state added"),
        ("x[i-1] + x[i+1] mod 4", "second-order", "previous state added"),
        (Rule(b"\0\1" * 2**15, 2, 16), "number", "passes the limit"),
        (Rule(b"\0\1\2\3\4\5\6" * 7**4, 7, 5), "number", "passes the limit"),
    ],
    ids=short,
)
def test_a_form_that_cannot_hold_the_rule(rule, to, cause):
    with pytest.raises(InputError, match=cause):
        convert(rule, to)


@pytest.mark.parametrize(
    ("size", "cause"),
    [
        ("9..3", "write the smaller size first"),
        ("1" * 2001, "limit"),
        (f"{2 * 10**1000}", "limit"),
        ("5x7,9", "mixes grids and lines"),
        ("1..1001x1..1001", "more than 1,000,000 shapes"),
    ],
    ids=short,
)
def test_a_size(cli, size, cause):
    assert cause in cli("verify", 150, "-n", size, status=2).stderr


def test_a_grid_where_one_number_is_wanted():
    with pytest.raises(InputError, match="is a grid"):
        verify(150, 5, rounds="3x4")


@pytest.mark.parametrize(
    ("rule", "row", "n", "cause"),
    [
        ("x[i] + x[i+1] mod 100", "[]", None, "is empty"),
        ("x[i] + x[i+1] mod 100", "1,100,2", None, "at position 2 of the configuration is not one of 100 states"),
        ("x[i] + x[i+1] mod 100", "1,2,03", None, "at position 3"),
        (150, "0x1g", None, "as a number"),
        (150, "0b12", None, "as a number"),
        (150, "0x1f", 4, "has 5 bits, but n is 4"),
        (150, "0x1f", 10**7 + 1, "a row in hex has a limit"),
    ],
)
def test_a_row(rule, row, n, cause):
    with pytest.raises(InputError, match=cause):
        run(rule, row, n=n)


@slow
def test_a_row_whose_text_is_too_long():
    with pytest.raises(InputError, match="longer than the limit of 10,000,000 cells"):
        run(150, "0" * (4 * 10**7 + 1))
