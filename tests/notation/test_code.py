"""What code means, against compilers and Python itself."""

import random
import re
import shutil
import subprocess
from collections import Counter

import pytest

from carev_sat import InputError, ReadingWarning, run, verify
from tests.conftest import needs

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")
ROWS = 6


def stepped(text, words, bits, **options):
    row = run(text, "/".join(f"{word:0{bits}b}" for word in words), form="code", **options).rows[1]
    return [int(word, 2) for word in row.split("/")]


def states_to_try(rng, words, bits):
    return [[2**bits - 1] * words, *([rng.getrandbits(bits) for _ in range(words)] for _ in range(ROWS - 1))]


def expression(rng, names, leaf, cast, signs, depth=3):
    """Brackets are often left out, so the ranks of the operators are tested too."""

    def part():
        text = expression(rng, names, leaf, cast, signs, depth - 1)
        return f"({text})" if rng.random() < 0.7 or "<" in text or ">" in text else text

    kind = rng.random()
    if not depth or kind < 0.15:
        return rng.choice(names) if rng.random() < 0.75 else leaf()
    if kind < 0.3:
        return f"{rng.choice('~-')}({part()})" if kind < 0.22 else cast(part())
    sign = rng.choice(signs)
    if sign[0] in "<>":
        amount = rng.randrange(32) if rng.random() < 0.85 else f"({rng.choice(names)} & 15)"
        return f"(({part()}) {sign} {amount})"
    return f"{part()} {sign} {part()}"


def typed_function(rng, name, types, state_types, suffixes, signs):
    (own, bits), words = rng.choice(state_types), rng.choice([1, 1, 2, 3])
    names, body = [f"s[{k}]" for k in range(words)], []

    def leaf():
        suffix = rng.choice(suffixes)
        value = rng.getrandbits(rng.choice([3, 8, 31, 32, 64] if "l" in suffix.lower() else [3, 8, 31, 32]))
        return (hex(value) if value >> 31 or rng.random() < 0.5 else str(value)) + suffix

    def value():
        return expression(rng, names, leaf, lambda text: f"({rng.choice(types)})({text})", signs)

    for number in range(rng.randint(1, 3)):
        if rng.random() < 0.5:
            body.append(f"{(kind := rng.choice(types))} t{number} = ({kind})({value()});")
            names.append(f"t{number}")
        body.append(f"{rng.choice(names)} {rng.choice('^+-*|&')}= {value()};")
    body += [f"s[{k}] ^= {names[-1 - k]};" for k in range(words)]
    return own, bits, words, name, " ".join(body)


SIGNS = ["+", "-", "*", "&", "|", "^", "^", "<<", ">>", ">>"]


def compare(cases, printed):
    lines = iter(printed.splitlines())
    for text, bits, states in cases:
        for state in states:
            assert stepped(text, state, bits) == [int(word) % 2**bits for word in next(lines).split()], (text, state)


@needs("gcc")
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (1, 2, 3))])
def test_c_against_gcc(seed, tmp_path):
    rng, cases, source, calls = random.Random(seed), [], ["#include <stdint.h>\n#include <stdio.h>"], []
    sized = [(f"{sign}int{bits}_t", bits) for sign in ("u", "u", "") for bits in (8, 16, 32, 64)]
    types = [name for name, _ in sized] + ["unsigned", "short", "unsigned long long", "signed char"]
    for number in range(150):
        own, bits, words, name, body = typed_function(
            rng, f"f{number}", types, sized, ["", "", "u", "ULL", "LL"], SIGNS
        )
        source.append(text := f"void {name}({own} *s) {{ {body} }}")
        cases.append((text, bits, states := states_to_try(rng, words, bits)))
        for state in states:
            prints = "".join(f'printf("%llu ", (unsigned long long)s[{k}]);' for k in range(words))
            calls.append(
                f'{{ {own} s[] = {{{",".join(f"{word}ull" for word in state)}}}; {name}(s); {prints} puts(""); }}'
            )
    (tmp_path / "p.c").write_text("\n".join([*source, "int main(void) {", *calls, "}"]))
    subprocess.run(["gcc", "-w", "-fwrapv", "p.c"], cwd=tmp_path, check=True)
    compare(cases, subprocess.check_output([tmp_path / "a.out"], text=True))


# Each is a file, the statement that steps the words `w`, and how many there are.
WHOLE_FILES = [
    (
        "#define ROTL(v, k) ((v) << (k) | \\\n (v) >> (31 - (k)))\nuint32_t f(uint32_t x) { return ROTL(x, 3); }",
        "w[0] = f(w[0]);",
        1,
    ),
    ("#define K 6\nuint32_t f(uint32_t x) { return x * K; }", "w[0] = f(w[0]);", 1),
    ("uint32_t f(uint32_t x) {\n x += 1; /* step #1 */\n x *= 2; /* done */\n return x; }", "w[0] = f(w[0]);", 1),
    (
        "static const uint32_t k = 5;\nuint32_t g(uint32_t k) { k ^= 1; return k; }\n"
        "uint32_t f(uint32_t x) { x = g(x) * k; return x; }",
        "w[0] = f(w[0]);",
        1,
    ),
    (
        "struct R { uint32_t s, k; };\nstatic const uint32_t k = 5;\nvoid f(struct R *r) { r->k += 1; r->s *= k; }",
        "struct R r = {w[0], w[1]}; f(&r); w[0] = r.s; w[1] = r.k;",
        2,
    ),
    ("uint32_t f(uint32_t x, uint32_t k) { x ^= k; x *= 3; return x; }", "w[0] = f(w[0], w[1]);", 2),
    (
        "struct R { uint32_t s; };\nvoid f(struct R *r) { (*r).s *= 6; r->s += 1; }",
        "struct R r = {w[0]}; f(&r); w[0] = r.s;",
        1,
    ),
    ("void f(uint32_t *h, uint32_t k) { k *= 6; *h ^= k; }", "f(w, w[1]);", 2),
]


@needs("gcc")
@pytest.mark.parametrize(("text", "call", "words"), WHOLE_FILES)
def test_a_file_means_what_gcc_makes_of_it(text, call, words, cli, tmp_path):
    start = [0x89ABCDEF, 0x13579BDF][:words]
    (tmp_path / "f.c").write_text(f"#include <stdint.h>\n{text}\n")
    prints = "".join(f'printf("0x%08x ", w[{k}]);' for k in range(words))
    main = f"int main(void) {{ uint32_t w[] = {{{', '.join(map(hex, start))}}}; {call} {prints} }}"
    (tmp_path / "p.c").write_text(f'#include <stdio.h>\n#include "f.c"\n{main}')
    subprocess.run(["gcc", "p.c"], cwd=tmp_path, check=True)
    (found,) = cli("run", "@f.c", "/".join(f"{word:#010x}" for word in start), "--hex", "--json").objects
    assert found["rows"][1].split("/") == subprocess.check_output([tmp_path / "a.out"], text=True).split()


def test_a_file_keeps_its_directives_and_loses_its_comments(cli, tmp_path):
    (tmp_path / "f.c").write_text("uint32_t f(uint32_t x) {\n#if 0\n x *= 2;\n#endif\n return x; }")
    assert "line 2 of the code: #if chooses" in cli("verify", "@f.c", status=2).stderr
    (tmp_path / "f.py").write_text('def f(x):\n  """Mix #1."""\n  x &= 254 # """\n  return x')
    cli("verify", "@f.py", "-n", 8, status=1)
    for rule in ("45", "x[i-1] + x[i]*x[i+1] + x[i+1] + 1"):
        (tmp_path / "rule").write_text(f"#if n is odd\n#define the rule\n#[from the paper]\n{rule} # it is\n")
        cli("verify", "@rule", "-n", 7)


@pytest.mark.skipif(not shutil.which("javac"), reason="javac is not installed")
@pytest.mark.slow
def test_java_against_javac(tmp_path):
    rng, cases, source, calls = random.Random(0), [], [], []
    sized = [("byte", 8), ("short", 16), ("char", 16), *[("int", 32), ("long", 64)] * 3]
    for number in range(120):
        own, bits, words, name, body = typed_function(
            rng, f"f{number}", [each for each, _ in sized], sized, ["", "L"], [*SIGNS, ">>>"]
        )
        source.append(text := f"private static void {name}({own}[] s) {{ {body} }}")
        cases.append((text, bits, states := states_to_try(rng, words, bits)))
        prints = "".join(f'System.out.print((long) s[{k}] + " ");' for k in range(words))
        arrays = ",".join("{" + ",".join(f"({own}) {word:#x}L" for word in state) + "}" for state in states)
        source.append(
            f"static void g{number}() {{ for ({own}[] s : new {own}[][] {{{arrays}}}) "
            f"{{ {name}(s); {prints} System.out.println(); }} }}"
        )
        calls.append(f"g{number}();")
    (tmp_path / "P.java").write_text(
        "\n".join(["class P {", *source, "public static void main(String[] a) {", *calls, "}}"])
    )
    compare(cases, subprocess.check_output(["java", "P.java"], cwd=tmp_path, text=True))


@pytest.mark.skipif(not shutil.which("rustc"), reason="rustc is not installed")
@pytest.mark.slow
def test_rust_against_rustc(tmp_path):
    rng, cases, source, calls = random.Random(0), [], ["#![allow(warnings, arithmetic_overflow)]"], []
    types = [f"{sign}{bits}" for sign in "uui" for bits in (8, 16, 32, 64, 128)]

    def value(own, depth):
        if not depth:
            return rng.choice(["(x as {})", "(x as {})", f"{rng.getrandbits(7)}{{}}"]).format(own)
        a, b, k = value(own, depth - 1), value(own, depth - 1), rng.randrange(8)
        methods = [
            f"{a}.wrapping_{rng.choice(['add', 'sub', 'mul'])}({b})",
            f"{a}.rotate_{rng.choice(['left', 'right'])}({k})",
        ]
        return rng.choice(
            [
                *methods,
                f"({a} >> {k} ^ !{b})",
                f"({a} << {k} | {b} & {a})",
                f"({value(rng.choice(types), depth - 1)} as {own})",
            ]
        )

    for number in range(120):
        own = rng.choice(types)
        source.append(
            text := f"fn f{number}(mut x: {own}) -> {own} "
            f"{{ x ^= {value(own, 2)}; let x = {value(own, 2)} ^ x; {value(own, 2)} }}"
        )
        cases.append((text, int(own[1:]), states := states_to_try(rng, 1, int(own[1:]))))
        calls += [f'println!("{{}}", f{number}({word}u128 as {own}));' for (word,) in states]
    (tmp_path / "p.rs").write_text("\n".join([*source, "fn main() {", *calls, "}"]))
    subprocess.run(["rustc", "p.rs"], cwd=tmp_path, check=True)
    compare(cases, subprocess.check_output([tmp_path / "p"], text=True))


@pytest.mark.parametrize("seed", range(4))
def test_python_against_itself(seed):
    rng = random.Random(seed)
    for _ in range(40):
        bits, names = rng.choice([1, 5, 16, 32, 64, 100]), ["a", "b"][: rng.randint(1, 2)]

        def value(known, bits=bits):
            return expression(
                rng, known, lambda: hex(rng.getrandbits(bits)), lambda part: f"({part}) % 2**{bits + 3}", SIGNS, 2
            )

        results = ", ".join(f"({value([*names, 't'])}) & MASK" for _ in names)
        text = f"MASK = 2**{bits} - 1\ndef f({', '.join(names)}):\n"
        text += f"    t = {value(names)}\n    a ^= t\n    return {results}"
        exec(text, scope := {})
        for state in states_to_try(rng, len(names), bits):
            expected = scope["f"](*state)
            assert stepped(text, state, bits, n=bits) == (list(expected) if len(names) > 1 else [expected]), text


@pytest.mark.parametrize(
    ("text", "n", "reversible"),
    [
        ("int f(int x) { return x ^ (x >> 16); }", None, False),
        ("int f(int x) { return x ^ (x >>> 16); }", None, True),
        ("x ^= x >>> 16; x ^= x >> 3;", 32, False),
        ("x ^= x >>> 16; x *= 3;", 32, True),
        ("x = (x <<< 3) ^ (x >>> 5); x += 1;", 32, False),
        ("uint8_t f(uint8_t x) { return (x << 3) >> 3; }", None, True),
        ("fn f(x: u8) -> u8 { (x << 3) >> 3 }", None, False),
        ("def f(x):\n  return ((x << 3) >> 3)", 32, True),
        ("uint64_t f(uint64_t x) { return x & ~0u; }", None, False),
        ("uint64_t f(uint64_t x) { return x & ~0; }", None, True),
        ("#define K 1 + 1\nuint32_t f(uint32_t x) { return x * K; }", None, True),
        ("uint32_t f(uint32_t x) { return x * 011; }", None, True),
        ("uint32_t x = 2463534242; x ^= x << 13; x ^= x >> 17;", None, True),
        ("void f(uint32_t *a, uint32_t *b) { *a = *b; }", None, False),
        ("uint32_t f(uint32_t x) { x = ((x >> ((x >> 28) + 4)) ^ x) * 277803737u; return x; }", None, True),
        ("t = x ^ (x >> 3); y = t * 6;", 16, False),
        ("#define rotl(v, k) (v << k)\nx ^ rotl(x, 3)", 8, True),
        ("#[inline] fn rotl(x: u8, k: u8) -> u8 { x << k }\nfn f(x: u8) -> u8 { rotl(x, 1) }", None, False),
        ("#else is no directive here\ndef f(x):\n  return x ^ x >> 1", 8, True),
        ("fn f(x: u64) -> u64 { x | 0x80000000 as u64 }", None, False),
        ("uint32_t next(void) { s ^= s << 13; return s * 2; }", 32, True),
        ("fn f(a: u16, b: u16) -> (u16, u16) { let (a, b) = (a as u32, b); ((a << 1 >> 1) as u16, b) }", None, True),
        ("x ^= x >> 3\n#[old] x *= 2\nx += 1", 8, True),
        ("a, b = b, a ^ (b * b)", 8, True),
    ],
)
def test_where_languages_differ(text, n, reversible):
    assert verify(text, n).reversible is reversible


@pytest.mark.parametrize(
    ("text", "n", "cause"),
    [
        ("def f(x):\n  x ^= x << 13\n  return x ^ (x >> 7)", 32, "do not wrap"),
        ("x ^= x << 13\nx ^= x >> 7\nx &= 0xffffffff", 32, "do not wrap"),
        ("x = (x * 3) & 0xffffffff\nx ^= x << 13\nx ^= x >> 7", 32, "do not wrap"),
        ("x = (x << 3) >> 3; x += 1;", 8, "another as C"),
        ("long f(long x) { return x * 0x85ebca6b; }", 64, "another as Java"),
        ("unsigned long f(unsigned long x) { return x * 3; }", None, "a long has 32 bits"),
        ("uint32_t f(uint32_t x) { return x ^ (x >> 32); }", None, "languages differ"),
        ("uint32_t f(uint32_t x) { return x * PRIME; }", None, "never sets it"),
        ("x *= PRIME; x ^= x >> 3;", 32, "never sets it"),
        ("uint32_t f(uint64_t x) { return x * 3; }", None, "returns 32"),
        ("uint32_t f(uint32_t x) { return x * 3; }", 64, "`n` is 64"),
        ("x ^= x >> 3; y = x * 2;", 32, "never read"),
        ("x ^= x >> 3;\nif (x) x += 1;", 32, "line 2 of the code: if is a branch"),
        ("x ^= x >> 3;\nfor (;;) x += 1;", 32, "line 2 of the code: for is a loop"),
        ("x ^= x >> 3;\nx = x / 3;", 32, "line 2 of the code: / is a division"),
        ("def f(x):\n  return x // 2", 32, "division"),
        ("x ^= x >> 3;\nx = S[x & 255];", 32, "line 2 of the code: an index depends on a word, and tables"),
        ("x ^= x >> 3; x = x + (x ^= 5);", 32, "both set and read"),
        ("x ^= x >> 3; x = system(1);", 32, "not defined"),
        ("x ^= x >> 3; x += 1;", 1025, "limit"),
        ("uint32_t f(uint32_t x, uint32_t k) { x ^= k; return x * 2; }", None, "which of them its result replaces"),
        ("uint32_t f(uint32_t a, uint32_t b) { a += b; b ^= a; return b; }", None, "which of them its result replaces"),
        ("x ^= k; return x * 2;", 32, "which of them its result replaces"),
        ("uint8_t f(uint32_t x, uint32_t k) { x ^= k; return x; }", None, "returns 8"),
        ("const uint32_t k[2] = {3}; uint32_t f(uint32_t x) { x += x * k[1]; return x; }", None, r"k\[1\] no value"),
        ("class G:\n  A = 5\n  def f(self):\n    self.s = self.s * self.A & 255", 8, "may be the constant A"),
        ("fn f(x: u64) -> u64 { x ^ (1 << 31) as u64 }", None, "as an i32"),
        ("#[cfg(test)] fn f(x: u64) -> u64 { x }", None, "chooses between texts"),
        ("uint32_t f(uint32_t x) {\n# ifdef FAST\n x *= 2;\n# endif\n return x; }", None, "chooses between texts"),
        ("#define U(v) v##0\nuint32_t f(uint32_t x) { return x * U(3); }", None, "joins or quotes"),
        ("def f(s):\n  t = s\n  t[0] ^= t[1]\n  return t", 8, "t as one word and as several"),
        ("fn f(s: &mut [u8; 2]) { let mut t = *s; t[0] *= 2; s[1] += 1; }", None, "t as one word and as several"),
        ("uint32_t f(uint32_t x) { uint32_t &r = x; r *= 2; return x; }", None, "a second name"),
        ("uint32_t f(uint32_t x, uint32_t y) { return x, y; }", None, "no tuple in C"),
        ("void f(uint32_t *s) { s[0], s[1] = s[1], s[0]; }", None, "no tuple in C"),
        ("uint32_t f(uint32_t x) { // twice \\\n x *= 2;\n return x; }", None, "a comment too"),
        ("using u32 = uint8_t; u32 f(u32 x) { return x * 3; }", None, "write typedef"),
        ("x ^= x >> 3; ROTL(x, 3); x += 1;", 32, "is not used"),
        ("s[64] ^= s[0] >> 3; s[0] += 1;", 8, "from 0 to 63"),
    ],
)
def test_refusals(text, n, cause):
    with pytest.raises(InputError, match=cause):
        verify(text, n)


@pytest.mark.parametrize(
    "text",
    [
        "x ^= y >> 3; x += 1;",
        "x *= 0x1ffffffff; x ^= x >> 3;",
        "x ^= x >>> 3;",
        "h = h + h<<5; h ^= h>>3",
        "x ^= x >> 3; x = x^2 + x;",
        "static uint32_t k; uint32_t f(uint32_t x) { x *= k; return x; }",
    ],
)
def test_a_doubtful_reading_gets_a_note(text):
    with pytest.warns(ReadingWarning):
        verify(text, 32)


SOUND_CODE = {
    "C": (
        "#define R(a,b) ((a)<<(b)|(a)>>(32-(b)))\nstruct g { uint32_t s[2]; };\nuint32_t f(struct g *p) {\n"
        "static const int k = 3; p->s[0] += R(p->s[1], k); return p->s[1]++; }"
    ),
    "Rust": (
        "const K: u64 = 5;\nfn f(s: &mut [u64; 2]) -> u64 { let (a, b) = (s[0], s[1]); "
        "s[0] = b.wrapping_mul(K); s[1] = !a; a as u64 }"
    ),
    "Python": (
        "M = 2**8 - 1\nz = 3\ndef r(v, k=1):\n  return v << k & M\n"
        "def f(x: int) -> int:\n  global z\n  z, t = r(z) ^ 1, 2\n  return z ^ t"
    ),
    "Java": "class A { private long s; long next() { this.s ^= s >>> 3; return Long.rotateLeft(s, 5); } }",
}


@pytest.mark.parametrize("language", SOUND_CODE)
def test_damaged_code_is_read_or_refused(language):
    rng, n = random.Random(language), 8 if language == "Python" else None
    # A space before each bracket makes more pieces, but a macro's name must touch its own.
    whole = SOUND_CODE[language].replace("(", " (").replace(" (", "(", 1)
    assert run(whole, n=n, form="code", seed=0).rows
    words = [word for text in SOUND_CODE.values() for word in text.replace("(", " ( ").split(" ")]
    texts = set()
    for _ in range(625):
        pieces = whole.split(" ")
        for _ in range(rng.randint(1, 2)):
            place = rng.randrange(len(pieces))
            pieces[place : place + rng.randint(0, 2)] = rng.choices(words, k=rng.randint(0, 1))
        texts.add(" ".join(pieces))
    # Another operator or constant seldom stops the code from being read.
    for found in re.finditer(r"\b[1-5]\b|[+^](?==? )", whole):
        others = "1234567" if found[0].isdecimal() else "+-^|&*"
        texts.update(whole[: found.start()] + other + whole[found.end() :] for other in others)
    outcomes = Counter()
    for text in sorted(texts - {whole}):
        try:
            history = run(text, n=n, form="code", seed=0)
        except InputError:
            outcomes["refused"] += 1
            continue
        outcomes["read"] += 1
        # The echo says what was read, so it must take the same step.
        assert run(str(history.rule), n=n, seed=0).rows == history.rows, text
    assert outcomes["read"] >= 20, outcomes
    assert outcomes["refused"] >= 200, outcomes
