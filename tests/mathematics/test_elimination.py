"""The eliminations, against brute force and python-flint."""

import random
from itertools import product
from operator import mul

import pytest
from flint import fmpz_mat, fq_default_ctx, fq_default_poly_ctx, nmod_mat

from carev_sat.mathematics.binary_matrix import BinaryMatrix
from carev_sat.mathematics.elimination import BinaryEchelon, ModularEchelon, echelon_for, inverse_matrix, kernel_vector
from carev_sat.mathematics.polynomial_matrices import determinant, null_vector
from carev_sat.runtime.deadline import Deadline


def random_matrix(rng, height, width, modulus):
    return [[rng.randrange(modulus) for _ in range(width)] for _ in range(height)]


def applied(matrix, vector, modulus):
    return [sum(map(mul, row, vector)) % modulus for row in matrix]


def weights_of(row):
    return {place: weight for place, weight in enumerate(row) if weight}


@pytest.mark.parametrize(("modulus", "unknowns"), [(2, 6), (3, 4), (4, 3), (6, 3), (12, 2)])
def test_the_picks_give_each_solution_once(modulus, unknowns):
    rng = random.Random(modulus)
    vectors = list(map(list, product(range(modulus), repeat=unknowns)))
    for _ in range(15):
        matrix = random_matrix(rng, rng.randint(1, unknowns + 1), unknowns, modulus)
        systems = [applied(matrix, rng.choice(vectors), modulus), [rng.randrange(modulus) for _ in matrix]]
        echelon = echelon_for(modulus, unknowns)
        for row, *sides in zip(matrix, *systems, strict=True):
            echelon.add(weights_of(row), sides)
        expected = [[each for each in vectors if applied(matrix, each, modulus) == sides] for sides in systems]
        assert echelon.consistent == all(expected)
        all_picks = list(product(*(range(echelon.choices(place)) for place in range(unknowns))))
        for which, solutions in enumerate(expected):
            if solutions:
                assert sorted(echelon.solution(which, list(picks)) for picks in all_picks) == solutions


def test_the_fast_path_mod_2_gives_the_same_solutions_in_a_band():
    rng = random.Random(0)
    for _ in range(10):
        binary, modular = BinaryEchelon(80), ModularEchelon(2)
        values = [rng.randrange(2) for _ in range(80)]
        for first in rng.choices(range(74), k=70):
            places = rng.sample(range(first, first + 7), 3)
            for echelon in (binary, modular):
                echelon.add(dict.fromkeys(places, 1), [sum(values[place] for place in places) % 2])
        choices = list(map(modular.choices, range(80)))
        assert list(map(binary.choices, range(80))) == choices
        picks = list(map(rng.randrange, choices))
        assert binary.solution(0, picks) == modular.solution(0, picks)


@pytest.mark.parametrize("prime", [2, 3])
def test_a_kernel_vector_ends_at_the_first_dependent_column(prime):
    rng = random.Random(prime)
    for size in rng.choices(range(1, 6), k=40):
        matrix = random_matrix(rng, size, size, prime)
        basis, nullity = nmod_mat(matrix, prime).nullspace()
        expected = [int(basis[row, 0]) for row in range(size)] if nullity else None
        assert kernel_vector(matrix, prime) == expected


@pytest.mark.parametrize("modulus", [2, 15, 2**64])
def test_an_inverse_undoes_its_matrix(modulus):
    rng = random.Random(modulus)
    for size in rng.choices(range(1, 5), k=40):
        matrix = random_matrix(rng, size, size, modulus)
        if fmpz_mat(matrix).det().gcd(modulus) == 1:
            vector = [rng.randrange(modulus) for _ in matrix]
            assert applied(inverse_matrix(matrix, modulus), applied(matrix, vector, modulus), modulus) == vector


def test_a_binary_matrix_has_flints_rank_and_inverse():
    def bits_of(number, size):
        return [(number >> column) & 1 for column in range(size)]

    rng = random.Random(0)
    for size in rng.choices(range(1, 20), k=40):
        rows = [rng.getrandbits(size) for _ in range(size)]
        entries = [bits_of(row, size) for row in rows]
        ours, theirs = BinaryMatrix(rows, Deadline()), nmod_mat(entries, 2)
        assert ours.rank == theirs.rank()
        if ours.rank == size:
            assert nmod_mat([bits_of(row, size) for row in ours.inverse()], 2) == theirs.inv()
        else:
            assert ours.kernel_vector() != 0
            assert not any(applied(entries, bits_of(ours.kernel_vector(), size), 2))


def test_a_matrix_of_polynomials_has_a_kernel_just_at_the_factors_of_its_determinant():
    ring = fq_default_poly_ctx(fq_default_ctx(3))
    rng = random.Random(0)
    for _ in range(25):
        matrix = [list(map(ring, random_matrix(rng, 3, 2, 3))) for _ in range(3)]
        (a, b, c), (d, e, f), (g, h, i) = matrix
        expected = a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g)
        assert determinant(matrix, Deadline()) in (expected, -expected)
        for irreducible in (ring([1, 1]), ring([1, 0, 1])):
            vector = null_vector(matrix, irreducible)
            assert (vector is not None) == (expected % irreducible).is_zero()
            if vector is not None:
                assert any(entry.is_one() for entry in vector)
                assert all((sum(map(mul, row, vector), ring.zero()) % irreducible).is_zero() for row in matrix)
