"""Maps that are made of steps, against a plain evaluation of each step."""

import random
from collections import Counter, defaultdict
from functools import reduce
from itertools import product

import pytest

import carev_sat
from carev_sat import ImpossibleError, Steps, convert, invert, measure, preimages, run, spectrum, verify
from tests import oracle


def table_step(rng, states, boundary):
    width = rng.choice([2, 3])
    rule = oracle.likely_rule(rng, states, width, rng.randrange(width))
    text = f"table: {rule} with states {states}, width {width}, left {rule.left}"
    if rng.random() < 0.7:
        return text, lambda row: oracle.step(rule, row, boundary)

    def half(row, parity):
        new = oracle.step(rule, row, boundary)
        return "".join(new[i] if i % 2 == parity else row[i] for i in range(len(row)))

    return f"{text}, staggered update", lambda row: half(half(row, 0), 1)


def block_step(rng, states, boundary):
    pairs = ["".join(pair) for pair in product(oracle.DIGITS[:states], repeat=2)]
    entries = rng.sample(range(len(pairs)), len(pairs))
    entries[0] = entries[rng.random() < 0.15]
    lookup = {pair: pairs[entry] for pair, entry in zip(pairs, entries, strict=True)}

    def aligned(row):
        return "".join(lookup[row[i : i + 2]] for i in range(0, len(row), 2))

    def moved(row):
        if boundary != "periodic":
            return row[0] + aligned(row[1:-1]) + row[-1]
        turned = aligned(row[1:] + row[0])
        return turned[-1] + turned[:-1]

    text = f"block: {','.join(map(str, entries))} with states {states}"
    return (text, aligned) if rng.random() < 0.5 else (f"{text}, staggered update", lambda row: moved(aligned(row)))


def register_step(rng, states, boundary):
    a, b = rng.choice([0, 1, 1, 1]), rng.randrange(states)
    return (
        f"feedback: x0 + (x{a} + {b})*x1 mod {states}",
        lambda row: row[1:] + str((int(row[0]) + (int(row[a]) + b) * int(row[1])) % states),
    )


def random_case(seed):
    rng = random.Random(seed)
    states, boundary = rng.choice([2, 2, 3]), rng.choice(("periodic", *oracle.BOUNDARIES))
    makers = rng.choices([table_step, table_step, table_step, block_step, register_step], k=rng.randint(1, 3))
    texts, steps = zip(*(make(rng, states, boundary) for make in makers), strict=True)
    rounds, n = rng.choice([1, 1, 2, 5]), rng.choice([2, 4, 6] if states == 2 else [2, 4])
    rows = map("".join, product(oracle.DIGITS[:states], repeat=n))
    images = {row: reduce(lambda each, step: step(each), steps * rounds, row) for row in rows}
    return Steps(" then ".join(texts), rounds=rounds), n, boundary, images


def fate(images, row):
    seen = {}
    while row not in seen:
        seen[row] = len(seen)
        row = images[row]
    return len(seen) - seen[row], seen[row]


@pytest.mark.parametrize("seed", [*range(60), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(60, 400))])
def test_every_command_agrees_with_a_plain_evaluation(seed):
    steps, n, boundary, images = random_case(seed)
    sources, row = defaultdict(list), random.Random(seed).choice(list(images))
    for source, image in images.items():
        sources[image].append(source)
    assert run(str(steps), row, boundary=boundary).rows[1] == images[row]
    verdict = verify(steps, n, boundary=boundary, cross_check=seed % 3 == 0)
    assert verdict.reversible == (len(sources) == len(images))
    if verdict:
        assert run(steps, images[row], boundary=boundary, backward=True).rows[1] == row
        inverse = invert(steps, n, boundary=boundary)
        # Equations have their boundary written in.
        ends = "periodic" if isinstance(inverse, carev_sat.Formula) and inverse.n else boundary
        assert run(str(Steps([inverse])), images[row], boundary=ends).rows[1] == row
    else:
        a, b, image = (str(getattr(verdict.witness, name)) for name in ("a", "b", "image"))
        assert a != b
        assert images[a] == images[b] == image
        assert str(verdict.witness.orphan) not in sources
        with pytest.raises(ImpossibleError):
            invert(steps, n, boundary=boundary)
    found = preimages(steps, images[row], boundary=boundary, limit=1000)
    assert (found.count, sorted(found.preimages)) == (len(sources[images[row]]), sources[images[row]])
    figures = measure(steps, n, boundary=boundary)
    assert figures.orphans == len(images) - len(sources)
    assert dict(figures.basins) == Counter(fate(images, each)[0] for each in images)
    followed = measure(steps, boundary=boundary, from_row=row)
    assert (followed.period, followed.transient) == fate(images, row)
    if "feedback" not in str(steps):
        assert (n in spectrum(steps, boundary=boundary)) == verdict.reversible


def test_published_compositions():
    sizes = spectrum("210 then 150")
    assert [n for n in range(1, 40) if n in sizes] == [n for n in range(1, 40) if n % 2 and n % 3]
    assert run("45 then 150", "1011000").rows[1] == run("150 ∘ 45", "1011000").rows[1] == "0101110"
    assert run(Steps([150, 45]), "1011000").rows[1] == "0010111"


@pytest.mark.parametrize(("rule", "longest"), [(54, 78), (201, 18), (150, 6)])
def test_published_staggered_rules(rule, longest):
    found = measure(rule, 12, update="staggered")
    assert (found.orphans, found.longest_cycle) == (0, longest)
    assert measure(f"RCA{rule}", 12).cycles == found.cycles


def test_staggered_rules_are_reversible_iff_they_permute_their_own_cell():
    permutive = [rule for rule in range(256) if all(rule >> r & 1 != rule >> (r | 2) & 1 for r in (0, 1, 4, 5))]
    assert len(permutive) == 16
    assert [rule for rule in range(256) if verify(rule, 8, update="staggered", witness=False)] == permutive


def test_published_register_and_sbox():
    assert measure("x0 + x1 + x2 + x1*x2", 4, form="feedback").cycles == ((1, 1), (15, 1))
    present = measure("C56B90AD3EF84712", form="sbox")
    assert (present.n, present.differential_uniformity, present.nonlinearity) == (4, 4, 4)


@pytest.mark.parametrize("boundary", ["periodic", "null"])
@pytest.mark.parametrize("n", [10**5, 10**18])
def test_a_collision_is_pulled_back_at_any_size(n, boundary):
    verdict = verify(Steps([51, 150, 204, 110]), n, boundary=boundary)
    assert (verdict.reversible, verdict.failing_step.number) == (False, 4)
    if n == 10**5:
        a, b = (
            run("51 then 150 then 110", row, boundary=boundary).rows[1]
            for row in (verdict.witness.a, verdict.witness.b)
        )
        assert a == b


def test_equal_compositions_convert_alike():
    assert convert("150 then 90", "formula") == convert("90 then 150", "formula")
    assert convert("170 then 240", "table") == convert("51 then 51", "table")
    assert convert("45 then 150", "table") != convert("150 then 45", "table")


def test_the_losses_of_one_step_are_those_of_the_whole():
    assert measure("150 then 210", 64, only="orphans").orphans == 2**32


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["150 then x0 + x1 mod 3"], "states"),
        (["150 then"], "empty"),
        (["150 then 90 ∘ 30"], "opposite orders"),
        ([" then ".join(["150"] * 1001)], "limit"),
        (["150", "--rounds", 10**9 + 1], "--rounds"),
        (["54", "--update", "staggered"], "even"),
        (["C56B90AD3EF84712", "--as", "sbox"], "multiple of 4"),
    ],
)
def test_refusals(cli, arguments, cause):
    assert cause in cli("verify", *arguments, "-n", 7, status=2).stderr


def test_steps_in_a_file_and_from_json(cli):
    first = cli("verify", "--file", "-", "-n", 7, "--json", input="210 then 150\n150 ∘ 90\n")
    again = cli("verify", "--file", "-", "--json", input=first.stdout)
    assert [row["reversible"] for row in first.objects] == [row["reversible"] for row in again.objects] == [True, False]
    assert first.objects[1]["failing_step"] == 1


def test_a_spacetime_diagram_shows_steps():
    assert carev_sat.draw("spacetime", "RCA54", n=20, seed=1).render("svg").startswith(b"<?xml")
