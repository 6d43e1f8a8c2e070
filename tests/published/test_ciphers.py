"""Maps from ciphers and hashes. The leftmost cell is the most significant bit."""

import random

import pytest

from carev_sat import Formula, ImpossibleError, invert, preimages, run, spectrum, verify


def rotr(word, by, n):
    return (word >> by % n | word << n - by % n) % 2**n


def rotations(amounts, name="rotr"):
    return " ^ ".join(f"{name}(x,{amount})" for amount in amounts)


def chi(span):
    return f"x0 + x{span}" + "".join(f"*(x{cell}+1)" for cell in range(1, span))


def chichi(n):
    """From hadipourh/chilow."""
    m, lines = n // 2, []
    for first, size in ((0, m - 1), (m - 1, m + 1)):
        lines += [
            f"y{first + i} = x{first + i} + (x{first + (i + 1) % size} + 1)*x{first + (i + 2) % size}"
            for i in range(size)
        ]
    added = {m - 3: (m, m - 3), m - 2: (m - 1, m - 2), m - 1: (m - 3, m - 1, m), m: (m, m - 2)}
    return "\n".join(
        lines + [f"y{cell} += " + " + ".join(f"x{each}" for each in cells) for cell, cells in added.items()]
    )


def collides(verdict, function):
    a, b = (int(str(row), 2) for row in (verdict.witness.a, verdict.witness.b))
    return a != b and function(a) == function(b) == int(str(verdict.witness.image), 2)


@pytest.mark.parametrize(("a", "b", "terms"), [(19, 28, 31), (61, 39, 33), (1, 6, 33), (10, 17, 33)])
def test_ascon(cli, a, b, terms):
    """The counts of terms are from isec-tugraz/AutoDiVer."""
    layer, word = f"x ^ rotr(x,{a}) ^ rotr(x,{b})", 0x0123456789ABCDEF
    cli("verify", "--formula", layer, "-n", 64)
    (inverse,) = cli("invert", "--formula", layer, "-n", 64, "--json").objects
    assert len(inverse["terms"]) == terms
    image = word ^ rotr(word, a, 64) ^ rotr(word, b, 64)
    for arguments in (["--formula", inverse["formula"]], ["--formula", layer, "--backward"]):
        assert cli("run", *arguments, hex(image), "-n", 64).stdout.split()[1] == f"{word:064b}"


def test_ascon_fails_only_at_multiples_of_its_order():
    layer, order = "x ^ rotr(x,19) ^ rotr(x,28)", 2**28 - 1
    assert spectrum(layer).divisors == spectrum("x0 + x19 + x28").divisors == (order,)
    assert verify(layer, 10**100 * order + 1)
    assert verify(layer, 5 * order).to_json()["witness"]["b"]["size"] == 5 * order


def test_sha_256():
    assert verify(rotations([2, 13, 22]), 32, cross_check=False)
    assert verify(sigma := "rotr(x,7) ^ rotr(x,18) ^ shr(x,3)", 32)
    assert run(str(invert(sigma, 32)), run(sigma, "0xdeadbeef").rows[1]).rows[1] == f"{0xDEADBEEF:032b}"
    weak = "rotr(x,7) ^ rotr(x,18) ^ shr(x,4)"
    assert collides(verify(weak, 32), lambda x: rotr(x, 7, 32) ^ rotr(x, 18, 32) ^ x >> 4)
    assert preimages(weak, "0x00000000").count == 2


def test_xors_of_rotations():
    """From marc-b-reynolds.github.io, mostlymangling.blogspot.com, and Rivest (hdl.handle.net/1721.1/72052)."""
    for name in ("rotl", "rotr"):
        assert str(invert(rotations([0, 11, 16], name), 32)) == rotations([10, 21, 26], name)
    with pytest.raises(ImpossibleError):
        invert(rotations([0, 1, 11]), 12)
    rng = random.Random(0)
    for n in (16, 64, 1024) * 5:
        amounts = rng.sample(range(n), rng.randint(1, 9))
        assert verify(rotations(amounts), n).reversible is (len(amounts) % 2 == 1)


@pytest.mark.parametrize(("span", "sizes"), [(2, [256, 257]), (11, [7, 22, 23, 10**18]), (31, [31, 62, 256])])
def test_chi_of_any_span(span, sizes):
    """arXiv 2509.20880: reversible iff the span does not divide n."""
    assert [verify(chi(span), n).reversible for n in sizes] == [n % span != 0 for n in sizes]
    assert span > 12 or spectrum(chi(span)).divisors == (span,)


@pytest.mark.parametrize("n", [61, 64])
def test_simon(n):
    verdict = verify("(rotl(x,1) & rotl(x,8)) ^ rotl(x,2)", n)
    assert collides(verdict, lambda x: rotr(x, -1, n) & rotr(x, -8, n) ^ rotr(x, -2, n))


@pytest.mark.parametrize("n", [8, 12, 32, 128])
def test_chichi(cli, tmp_path, n):
    (tmp_path / "map").write_text(chichi(n))
    assert cli("verify", "--equations", "map", "--cross-check", "--json").objects[0]["n"] == n
    forward = run(Formula(chichi(n)), seed=0, steps=2).rows
    assert run(Formula(chichi(n)), forward[2], steps=2, backward=True).rows == forward[::-1]
    assert n > 8 or run(invert(Formula(chichi(n))), forward[1]).rows[1] == forward[0]


def test_quadratic_rules_over_prime_fields():
    """eprint 2021/1695: irreversible from n = 3 at width 2, and from n = 5 at width 3."""
    square = "x0 + (x0-x1)**2"
    assert [verify(square, n, states=37).reversible for n in (2, 3, 10**18 + 3)] == [True, False, False]
    assert verify("x0 + (x0-x1+x2-x3)**2", 4, states=7)
    for p in (257, 65537, 2**61 - 1):
        for formula, n in ((square, 3), (square, 7), ("x0*x1 + x2 + 5*x1**2", 5)):
            witness = verify(formula, n, states=p).to_json()["witness"]
            assert witness["a"] != witness["b"]
            if formula == square:
                images = [
                    [(x + (x - y) ** 2) % p for x, y in zip(r, r[1:] + r[:1], strict=True)]
                    for r in (witness["a"], witness["b"])
                ]
                assert images[0] == images[1] == witness["image"]
    assert verify(square, 2, states=2**61 - 1).reversible is None
