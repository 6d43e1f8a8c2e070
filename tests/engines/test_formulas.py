"""The engines for formulas, against Python's own evaluation of the same text."""

import random
from collections import defaultdict
from itertools import product

import dratify
import pytest
from pysat.solvers import Solver

from carev_sat import (
    Cells,
    FaultError,
    Formula,
    ImpossibleError,
    InputError,
    Rule,
    UndecidedError,
    cnf,
    invert,
    preimages,
    run,
    spectrum,
    verify,
)
from carev_sat.engines.algebra import ring
from carev_sat.engines.algebra.spectrum import spectrum_of
from carev_sat.engines.pair import decide as pair
from carev_sat.engines.sat.formula import encode
from carev_sat.mathematics import factoring
from carev_sat.methods.preimages import by_algebra as algebra
from carev_sat.methods.preimages import by_sat as sat
from carev_sat.model.rows.configuration import from_runs
from carev_sat.model.rows.recurrence import Recurrence
from carev_sat.results.witness import replayed
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.deadline import Deadline
from tests import oracle

pytestmark = pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")


class Around:
    """x[i+k] for one cell."""

    def __init__(self, row, boundary):
        self.row, self.boundary = row, boundary

    def __getitem__(self, position):
        return oracle.state_at(self.row, position, self.boundary)


def stepped(text, states, row, boundary="periodic"):
    code = compile(text, "formula", "eval")
    return "".join(oracle.DIGITS[eval(code, {"x": Around(row, boundary), "i": i}) % states] for i in range(len(row)))


def random_text(rng, states, affine, reach):
    stride = rng.choice([1, 1, 2, 3])

    def cell():
        return f"x[i{stride * rng.randint(-reach, reach):+}]"

    terms = [rng.choice(["x[i]", cell()]), str(rng.randrange(states))]
    for _ in range(rng.randint(0, 2) if affine else 1):
        factors = (
            [cell()]
            if affine
            else [rng.choice([cell(), f"({cell()} - 1)", f"{cell()}**2"]) for _ in range(rng.randint(2, 3))]
        )
        terms.append("*".join([str(rng.randrange(1, states)), *factors]))
    return " + ".join(terms)


def random_case(rng, affine, most_rows=300):
    states = rng.choice([2, 2, 2, 3, 4, 6, 8, 12])
    n = rng.choice([n for n in range(1, 10) if states**n <= most_rows])
    text, boundary = (
        random_text(rng, states, affine, rng.choice([1, 2, 9])),
        rng.choice(("periodic", "periodic", *oracle.BOUNDARIES)),
    )
    images = defaultdict(list)
    for row in map("".join, product(oracle.DIGITS[:states], repeat=n)):
        images[stepped(text, states, row, boundary)].append(row)
    return Formula(text, states=states), n, boundary, images


def assert_collides(verdict):
    a, b, image = (
        "".join(oracle.DIGITS[state] for state in getattr(verdict.witness, name).cells())
        for name in ("a", "b", "image")
    )
    text, states = str(verdict.rule), verdict.rule.states
    assert a != b
    assert stepped(text, states, a, verdict.boundary) == stepped(text, states, b, verdict.boundary) == image


@pytest.mark.parametrize("seed", range(6))
def test_every_engine_on_small_lattices(seed):
    rng, reversible = random.Random(seed), 0
    for _ in range(50):
        formula, n, boundary, images = random_case(rng, affine := seed % 2 == 0)
        expected = max(map(len, images.values())) == 1
        reversible += expected
        for engine in (
            "auto",
            "brute",
            "sat",
            *["algebra"] * affine,
            *["tree", "pair"] * (formula.states**formula.width < 300),
        ):
            verdict = verify(formula, n, boundary=boundary, engine=engine)
            assert verdict.reversible is expected, (formula, n, boundary, engine)
            assert expected or assert_collides(verdict) is None
        image, automaton = rng.choice([*images, "0" * n]), automaton_of(formula, n, boundary)
        found = preimages(formula, image, boundary=boundary, limit=1000)
        assert list(found.preimages) == images.get(image, [])
        finder = (algebra if affine else sat).Predecessors(automaton, Deadline())
        assert sorted(finder.of(cells := bytes(int(c, 36) for c in image), 1000)) == [
            bytes(int(c, 36) for c in row) for row in found.preimages
        ]
        assert finder.count(cells) == found.count
        if expected and (affine or boundary == "periodic"):
            inverse = invert(formula, n, boundary=boundary)
            again = inverse if isinstance(inverse, Rule) else Formula(str(inverse), states=formula.states)
            assert all(run(again, image).rows[1] == row for image, (row,) in list(images.items())[:20])
    assert 8 <= reversible <= 42


def test_the_circuit_has_just_the_collisions_as_solutions():
    rng, solutions = random.Random(0), 0
    for _ in range(60):
        formula, n, boundary, images = random_case(rng, affine=False, most_rows=32)
        expected = {
            (a, b)
            for rows in images.values()
            for a in rows
            for b in rows
            if a != b and (boundary != "periodic" or a[0] != b[0])
        }
        circuit, found = encode(automaton_of(formula, n, boundary), "circuit"), []
        with Solver(name="glucose4", bootstrap_with=circuit.clauses()) as solver:
            solver.add_clause([1, circuit.variable_count])
            while solver.solve():
                model = solver.get_model()
                found.append(tuple("".join(oracle.DIGITS[state] for state in row) for row in circuit.decode(model)))
                solver.add_clause([-literal for literal in model[: 1 + 2 * n * circuit.per_cell]])
        assert sorted(found) == sorted(expected), (formula, n, boundary)
        solutions += len(found)
    assert solutions > 200


@pytest.mark.parametrize("seed", range(4))
def test_algebra_against_the_pair_graph_at_all_sizes(seed):
    rng, verdicts = random.Random(seed), []
    for _ in range(25):
        states = rng.choice([2, 2, 3, 4, 6])
        terms = (
            f"{rng.randrange(states)}*x[i{offset:+}]"
            for offset in range(-rng.randint(0, 2 if states == 2 else 1), rng.randint(2, 4 if states == 2 else 2))
        )
        formula, boundary = (
            Formula(" + ".join(terms) + " + 1", states=states),
            rng.choice(("periodic", *oracle.BOUNDARIES)),
        )
        by_pairs, by_algebra = (
            find(automaton_of(formula, 1, boundary), Deadline()) for find in (pair.spectrum_of, spectrum_of)
        )
        assert by_pairs.to_json() == by_algebra.to_json()
        for n in (base + rng.randrange(60) for base in (5, 70, 10_001, 10**40)):
            verdicts.append(verdict := verify(formula, n, boundary=boundary, engine="algebra"))
            assert verdict.reversible is (n in by_pairs), (formula, n, boundary)
            assert verdict or n > 200 or assert_collides(verdict) is None
    assert 20 < sum(map(bool, verdicts)) < 80


def test_lists_of_affine_rules():
    rng, reversible = random.Random(0), 0
    for _ in range(60):
        states, boundary = rng.choice([2, 2, 4, 6]), rng.choice(oracle.BOUNDARIES)
        texts = (
            f"{rng.randrange(states)}*x + {rng.choice([1] * 9 + [2])}*y + {rng.choice([0, 0, 1, 2])}*z"
            for _ in range(3)
        )
        cells, n = Cells([Rule.from_formula(text, states=states) for text in texts]), rng.randint(3, 90)
        expected = verify(cells, n, boundary=boundary, engine="tree").reversible
        reversible += expected
        assert verify(cells, n, boundary=boundary, engine="algebra").reversible is expected
    assert 10 < reversible < 50


def test_words_with_shifts():
    rng, reversible = random.Random(0), 0
    for _ in range(60):
        n = rng.randint(1, 8)
        ones = 2**n - 1
        moves = {
            "shl": lambda x, k, ones=ones: x << k & ones,
            "shr": lambda x, k, ones=ones: (x & ones) >> k,
            "rotl": lambda x, k, n=n, ones=ones: (x & ones) << k % n & ones | (x & ones) >> n - k % n,
        }

        def move(inner, moves=moves):
            return f"{rng.choice(list(moves))}({inner}, {rng.randint(1, 9)})"

        text = f"x ^ {move(rng.choice(['x', '~x', move('x')]))} {rng.choice('^&|')} shr(x, {rng.randint(0, 3)})"
        images = [eval(text, moves | {"x": word}) & ones for word in range(2**n)]
        assert [int(run(text, hex(word), n=n).rows[1], 2) for word in range(2**n)] == images
        reversible += len(set(images)) == 2**n
        assert verify(text, n, cross_check=True).reversible is (len(set(images)) == 2**n)
    assert 10 < reversible < 50
    assert verify("x ^ (x << 13)", 10**30)


@pytest.mark.parametrize("n", [36, 60, 257, 10_008, 10_010, 10**18, 10**18 + 1, 12 * 10**18 + 12])
def test_offsets_with_a_common_factor(n):
    """Rule 210 on gcd(12, n) rings, and rule 30, which no size suits."""
    rings = next(g for g in (12, 6, 4, 3, 2, 1) if n % g == 0)
    for text, expected in (
        ("x[i] + (x[i+12]+1)*x[i+24]", n // rings % 2 == 1),
        ("x[i-35] + x[i] + x[i+35] + x[i]*x[i+35]", False),
    ):
        verdict = verify(Formula(text), n)
        assert verdict.reversible is expected
        assert expected or n > 20_000 or assert_collides(verdict) is None


@pytest.mark.parametrize("seed", range(3))
def test_the_compiled_pair_graph_against_the_plain_one(monkeypatch, seed):
    rng = random.Random(seed)
    awkward = [Rule.parse(row["rule"]) for row in oracle.AWKWARD_ROWS[seed::3]]
    for subject, boundary in [(rule, "periodic") for rule in awkward] + [
        oracle.small_case(rng)[::2] for _ in range(60)
    ]:
        answers, sizes = [], [rng.randint(1, 14), rng.randint(1, 30), 10**18 + rng.randrange(60)]
        for edges in (10**9, 0):
            monkeypatch.setattr(pair, "PYTHON_EDGES", edges)
            monkeypatch.setattr(pair.shortcuts, "ring_collision", lambda *_: None)
            monkeypatch.setattr(pair.shortcuts, "pattern_if_refuted_from", lambda *_: None)
            monkeypatch.setattr(pair.ring, "LARGE_GRAPH", rng.choice([0, 1000]))
            verdicts = [verify(subject, n, boundary=boundary, engine="pair").reversible for n in sizes]
            answers.append((verdicts, isinstance(subject, Rule) and spectrum(subject, boundary=boundary).to_json()))
        assert answers[0] == answers[1]
        assert verdicts == [verify(subject, n, boundary=boundary, engine="tree").reversible for n in sizes]


def test_wide_tables_and_landscapes():
    assert spectrum("0-1-0*1-1-0").to_json(16)["reversible_sizes"] == [
        n for n in range(1, 17) if verify("0-1-0*1-1-0", n, engine="brute")
    ]
    # χ and then x0 + x3 + x8, which fails where the orders 31 or 7 of its factors divide n.
    layers = " + ".join(f"x{k} + (x{k + 1}+1)*x{k + 2}" for k in (0, 3, 8))
    assert spectrum(layers).divisors == (2, *spectrum("x0 + x3 + x8").divisors) == (2, 7, 31)
    assert verify(layers, 65).engine == "pair"
    assert not verify(Rule.parse(45, width=10), 10**9)


def test_large_moduli():
    for states in (37, 2**32, 2**64, 2**64 - 59, 3**40):
        formula, row = Formula("x[i-7] + 6*x[i] + 18*x[i+300] + 5", states=states), list(range(30))
        assert verify(formula, 30)
        image = run(formula, row).to_json()["rows"][1]
        assert image == [((i - 7) % 30 + 24 * i + 5) % states for i in row]
        assert list(run(str(invert(formula, 30)), image, states=states).rows[1]) == row
        assert list(run(formula, image, backward=True).rows[1]) == row
    assert verify("2*x0 + 4*x1", 3, states=2**64).to_json()["witness"]["b"] == [2**63] * 3
    assert preimages("2*x0 + 4*x1", "2, 4, 6", states=2**64).count == 8


def test_a_proof_on_the_circuit(tmp_path):
    wide = "x0 + x11*(x1+1)*(x2+1)*(x3+1)*(x4+1)*(x5+1)*(x6+1)*(x7+1)*(x8+1)*(x9+1)*(x10+1)"
    assert verify(wide, 40, engine="sat", proof=tmp_path / "p")
    for n, valid in ((40, True), (44, False)):
        assert (
            dratify.check_proof(dratify.parse_dimacs("".join(cnf(wide, n))), (tmp_path / "p").read_text()).ok is valid
        )
    assert verify(45, 9, engine="sat", encoding="circuit")


def test_false_algebra_is_caught(monkeypatch):
    automaton, zeros = automaton_of("x0 + x19 + x28", 2**28 - 1, "periodic"), from_runs([(b"\0", 2**28 - 1)])
    good = verify("x0 + x19 + x28", 2**28 - 1).witness.b
    assert replayed(automaton, (zeros, good), None)
    with pytest.raises(FaultError):
        replayed(automaton, (zeros, Recurrence((), good.start, (1, 1, *good.weights[2:]), 2, good.size)), None)
    with pytest.raises(FaultError):
        replayed(
            automaton.resized(2**28),
            (from_runs([(b"\0", 2**28)]), Recurrence((), good.start, good.weights, 2, 2**28)),
            None,
        )
    monkeypatch.setattr(ring, "power_of_t", lambda n, g, _: g * 0)
    with pytest.raises(FaultError):
        verify("x0 + x19 + x28", 2**28 - 1)


def test_orders_need_primes():
    # x^521 + x^32 + 1 and x^145 + x^52 + 1 are primitive (Zierler and Brillhart, 1968).
    assert [spectrum(f"x0 + x{k} + x{m}").divisors for m, k in ((521, 32), (145, 52))] == [(2**521 - 1,), (2**145 - 1,)]
    assert factoring.factors_within_reach(2, 251, Deadline())[1] == []
    with pytest.raises(UndecidedError, match="factoring"):
        factoring.hard_primes_of((2**521 - 1) * (2**607 - 1), Deadline(0.3))
    with pytest.raises(ImpossibleError):
        invert("x0 + x19 + x28")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y0 = x1\ny2 = x0", "cell 1"),
        ("y0 = x1\ny1 = x2", "reads cell 2"),
        ("y0 = x1\ny0 = x0", "two equations"),
        ("x0 = x1\nx1 = x0", "another"),
        ("y0 = x1\ny1 = x0 +", "line 2"),
        ("y0 = x[i]\ny1 = x0", "by its number"),
    ],
)
def test_bad_equations(text, cause):
    with pytest.raises(InputError, match=cause):
        verify(text, form="equations")


def test_equations_counted_from_one_or_bare():
    for text in ("y1 = x2 # a swap\ny2 = x1 + x2;", "x1\nx0 ⊕ x1"):
        assert [run(text, row, form="equations").rows[1] for row in ("01", "10")] == ["11", "01"]
