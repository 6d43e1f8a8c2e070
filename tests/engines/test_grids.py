"""Grids, tracks and polynomials, against a plain evaluation and a plain elimination."""

import random
from collections import Counter
from itertools import combinations, product
from math import prod

import pytest

from carev_sat import InputError, Steps, convert, draw, invert, measure, preimages, run, spectrum, verify
from carev_sat.engines.algebra import elimination, grids
from tests import oracle

LIGHTS_OUT = "x[i,j] + x[i-1,j] + x[i+1,j] + x[i,j-1] + x[i,j+1]"


def source(shape, boundary, position):
    """The cell that shows at a position, or else the constant."""
    found = []
    for side, at in zip(shape, position, strict=True):
        if boundary[0] in "nf" and not 0 <= at < side:
            return oracle.state_at("0" * side, at, boundary)
        found.append(oracle.state_at(oracle.DIGITS[:side], at, boundary))
    return tuple(found)


class Linear:
    def __init__(self, rng, states, dimensions, tracks):
        self.states, self.tracks, reach = states, tracks, rng.choice([1, 1, 2])
        self.entries = {
            (row, column): {
                tuple(rng.randint(-reach, reach) for _ in range(dimensions)): rng.randrange(1, states)
                for _ in range(rng.choice([0, 1, 2, 2, 4]))
            }
            | ({(0,) * dimensions: 1} if row == column else {})
            for row, column in product(range(tracks), repeat=2)
        }
        sums = {
            place: " + ".join(
                "*".join([str(weight), *(f"{letter}^{{{-k}}}" for letter, k in zip("xyz", offsets, strict=False))])
                for offsets, weight in entry.items()
            )
            or "0"
            for place, entry in self.entries.items()
        }
        rows = (f"[{', '.join(sums[row, column] for column in range(tracks))}]" for row in range(tracks))
        self.text = f"polynomial: [{', '.join(rows)}] mod {states}"

    def step(self, cells, shape, boundary):
        places = list(product(range(self.tracks), product(*map(range, shape))))
        state, image = dict(zip(places, cells, strict=True)), []
        for row, position in places:
            total = 0
            for column in range(self.tracks):
                for offsets, weight in self.entries[row, column].items():
                    seen = source(shape, boundary, map(int.__add__, position, offsets))
                    total += weight * (seen if isinstance(seen, int) else state[column, seen])
            image.append(total % self.states)
        return image

    def kernel_dimensions(self, shape, boundary):
        n = self.tracks * prod(shape)
        origin = self.step([0] * n, shape, boundary)
        units = (self.step([int(k == j) for k in range(n)], shape, boundary) for j in range(n))
        matrix = [list(map(int.__sub__, unit, origin)) for unit in units]
        return [n - rank(matrix, prime) for prime in (2, 3, 5) if self.states % prime == 0]


def rank(rows, prime):
    found = 0
    for column in range(len(rows)):
        if pivot := next((row for row in rows if row[column] % prime), None):
            rows = [
                [(a * pivot[column] - b * row[column]) % prime for a, b in zip(row, pivot, strict=True)] for row in rows
            ]
            found += 1
    return found


def cells_of(row):
    return [int(digit) for digit in str(row).replace("/", "")]


def linear_case(seed):
    rng = random.Random(seed)
    dimensions, tracks = rng.choice([(1, 2), (1, 3), (2, 1), (2, 1), (2, 1), (2, 2), (3, 1)])
    shape = tuple(rng.randint(1, {1: 12, 2: 7 // tracks, 3: 4}[dimensions]) for _ in range(dimensions))
    boundary = rng.choice(("periodic",) * 3 + oracle.BOUNDARIES)
    return rng, Linear(rng, rng.choice([2, 2, 2, 3, 3, 4, 5, 6]), dimensions, tracks), shape, boundary


@pytest.mark.parametrize(
    "seed", [*range(100), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(100, 500))]
)
def test_linear_rules(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(grids, "_FEW_CELLS", 0)
        monkeypatch.setattr(elimination, "_STEPS_WORTH_COMPILING", 0)
    rng, rule, shape, boundary = linear_case(seed)
    options, dimensions = {"n": shape, "boundary": boundary}, rule.kernel_dimensions(shape, boundary)
    row = rng.choices(range(rule.states), k=rule.tracks * prod(shape))
    image, verdict = rule.step(row, shape, boundary), verify(rule.text, **options)
    assert cells_of(run(str(verdict.rule), row, **options).rows[1]) == image
    assert verdict.reversible == (not any(dimensions))
    if verdict:
        assert cells_of(run(rule.text, image, backward=True, **options).rows[1]) == row
        inverse = invert(rule.text, **options)
        assert cells_of(run(str(Steps([inverse])), image, **(options if boundary == "periodic" else {})).rows[1]) == row
    else:
        a, b = cells_of(verdict.witness.a), cells_of(verdict.witness.b)
        assert a != b
        assert rule.step(a, shape, boundary) == rule.step(b, shape, boundary) == cells_of(verdict.witness.image)
    if rule.states in (2, 3, 5):
        assert [measure(rule.text, only="kernel_dimension", **options).kernel_dimension] == dimensions
        assert preimages(rule.text, image, limit=1, **options).count == rule.states ** dimensions[0]


@pytest.mark.parametrize("seed", range(40))
def test_the_lengths_of_linear_strips(seed):
    rng = random.Random(seed)
    across, tracks = rng.choice([((), 2), ((2,), 1), ((3,), 1), ((2, 1), 1)])
    rule, boundary = Linear(rng, rng.choice([2, 2, 4]), len(across) + 1, tracks), rng.choice(oracle.BOUNDARIES)
    sizes = spectrum(rule.text, boundary=boundary, strip=across or None)
    assert sizes.sizes(13) == [n for n in range(1, 14) if not any(rule.kernel_dimensions((*across, n), boundary))]
    far = 10**18 + seed
    assert verify(rule.text, (*across, far), boundary=boundary, witness=False).reversible == (far in sizes)


def nonlinear_case(rng, boundary):
    offsets = [(0, 0), *((rng.randint(-1, 1), rng.randint(-1, 1)) for _ in range(3))]
    own, a, b, c = (f"x[i{di:+},j{dj:+}]" for di, dj in offsets)
    keeps = rng.randrange(2)

    def images(shape):
        places, found = list(product(*map(range, shape))), {}
        for cells in product((0, 1), repeat=len(places)):
            state = dict(zip(places, cells, strict=True))
            seen = [[source(shape, boundary, (i + di, j + dj)) for di, dj in offsets] for i, j in places]
            values = ([each if isinstance(each, int) else state[each] for each in four] for four in seen)
            found[cells] = tuple((w + (x + 1) * y + keeps * z) % 2 for w, x, y, z in values)
        return found

    return f"{own} + ({a} + 1)*{b} + {keeps}*{c}", images


@pytest.mark.parametrize("seed", range(24))
def test_nonlinear_rules(seed):
    rng = random.Random(seed)
    boundary, lines = rng.choice(oracle.BOUNDARIES), rng.choice([1, 2, 2])
    text, images_on = nonlinear_case(rng, boundary)
    sizes = spectrum(text, strip=lines, boundary=boundary)
    for length in (1, 3, 4):
        images, options = images_on((lines, length)), {"n": (lines, length), "boundary": boundary}
        counts, verdict = Counter(images.values()), verify(text, cross_check=True, **options)
        assert verdict.reversible == (len(counts) == len(images)) == (length in sizes)
        assert verify(text, engine="tree", **options).reversible == verdict.reversible
        if not verdict:
            assert images[tuple(cells_of(verdict.witness.a))] == images[tuple(cells_of(verdict.witness.b))]
    distances = (sum(map(int.__ne__, a + images[a], b + images[b])) for a, b in combinations(images, 2))
    found = measure(text, **options)
    assert (found.image_size, found.branch_number) == (len(counts), min(distances))


@pytest.mark.parametrize("seed", range(16))
def test_branch_numbers_count_cells(seed):
    rng = random.Random(seed)
    states, tracks, n = rng.choice([(2, 1, 7), (2, 1, 8), (3, 1, 4), (2, 2, 3)])
    rule, boundary = Linear(rng, states, 1, tracks), rng.choice(["periodic", "null"])

    def weight(cells):
        return sum(any(cells[cell::n]) for cell in range(n))

    rows = list(product(range(states), repeat=tracks * n))[1:]
    expected = min(weight(row) + weight(rule.step(row, (n,), boundary)) for row in rows)
    assert measure(rule.text, n, boundary=boundary, only="branch_number").branch_number == expected


def test_life_against_its_definition():
    rows = run("B3/S23", n="6x7", seed=1).rows
    grid = [list(map(int, line)) for line in rows[0].split("/")]
    around = [
        [sum(grid[(i + a) % 6][(j + b) % 7] for a, b in product((-1, 0, 1), repeat=2)) for j in range(7)]
        for i in range(6)
    ]
    assert cells_of(rows[1]) == [
        around[i][j] == 3 or (around[i][j] == 4 and grid[i][j]) for i in range(6) for j in range(7)
    ]


@pytest.mark.parametrize("boundary", ["periodic", "null", "reflective"])
def test_life_collides_on_a_large_grid(boundary):
    witness = verify("B3/S23", "61x67", boundary=boundary).witness
    assert len({run("B3/S23", row, boundary=boundary).rows[1] for row in (witness.a, witness.b)}) == 1


def test_a_huge_torus_has_a_tile_as_its_collision():
    found = verify(f"x[i,j+1] then {LIGHTS_OUT}", "1005x10^18").to_json()
    tile = found["witness"]["b"]
    assert found["shape"] == tile["shape"] == [1005, 10**18]
    assert set(run(f"x[i,j+1] then {LIGHTS_OUT}", tile["tile"], n=tile["tile_shape"]).rows[1]) <= set("0/")


def test_polynomials_read_and_convert():
    assert convert("1 + x", "number", form="polynomial", width=3, left=1) == "60"
    assert convert(90, "polynomial") == "x^-1 + x"
    assert convert("(1 + t)^2 * t⁻¹ mod 3", "polynomial") == "x^-1 + 2 + x mod 3"
    assert convert(LIGHTS_OUT, "polynomial") == "x^-1 + y^-1 + 1 + y + x"
    assert str(invert("1 + 2x mod 4", form="polynomial")) == "polynomial: 1 + 2*x mod 4"
    assert str(invert("[[1, x], [x^-1, 0]]")) == "polynomial: [[0, x], [x^-1, 1]]"


def test_grids_in_files_and_pictures(cli):
    first = cli("verify", LIGHTS_OUT, "-n", "5x3..4", "--boundary", "null", "--json")
    assert [(row["n"], row["shape"], row["reversible"]) for row in first.objects] == [
        (15, [5, 3], False),
        (20, [5, 4], True),
    ]
    as_csv = cli("verify", "--file", "-", "--csv", input=first.stdout).stdout
    assert [row["reversible"] for row in cli("verify", "--file", "-", "--json", input=as_csv).objects] == [False, True]
    assert draw("spacetime", "B3/S23", n="5x5", collision=True).render("svg").count(b'id="axes_') == 3


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: spectrum(LIGHTS_OUT), "Kari"),
        (lambda: spectrum(150, strip=5), "`strip`"),
        (lambda: spectrum("B3/S23", strip=9), "limit"),
        (lambda: verify(LIGHTS_OUT, 25), "2 dimensions"),
        (lambda: verify(LIGHTS_OUT, "10^9x10^9"), "limit"),
        (lambda: verify(LIGHTS_OUT, "2x2x2x2"), "limit"),
        (lambda: verify("x[i,j] + x[j,i+1]", "3x3"), "one order"),
        (lambda: verify("(1 + x)^-1", 5), "inverts"),
        (lambda: verify("[[1, x^-1]]", 5), "square"),
        (lambda: verify("x^-1 + x^5000", 5), "limit"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
