"""The checks that evidence passes, against the oracle."""

import random
from itertools import product

import pytest

from carev_sat import Cells, Rule, UndecidedError
from carev_sat.model.checks.orphans import is_orphan
from carev_sat.model.checks.replay import entry_pairs, image_of, shortened
from carev_sat.model.rows.configuration import Configuration, same_row
from carev_sat.notation.rows import read_configuration
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.deadline import Deadline
from tests import oracle

HUGE = 10**18


def in_blocks(blocks):
    """`read_configuration` would write so short a row out."""
    return Configuration(tuple((bytes(map(int, block)), repeats) for block, repeats in blocks))


def spelled_out(blocks):
    return "".join(block * repeats for block, repeats in blocks)


def random_blocks(rng):
    return [("".join(rng.choices("01", k=rng.randint(1, 3))), rng.choice([1, 2, 13, 31, 44])) for _ in range(3)]


def test_block_form_replay_sees_every_cell():
    rng = random.Random(0)
    for _ in range(25):
        subject, _, boundary = oracle.small_case(rng)
        blocks = [("".join(rng.choices("01", k=rng.randint(1, 4))), count) for count in (1, 10_001, 2, 40, 1)]
        row = read_configuration(" ".join(f"({block})^{count}" for block, count in blocks), 2)
        automaton = automaton_of(subject, row.size, boundary)
        image = image_of(automaton, row)
        spelled = "".join(block * count for block, count in blocks)
        assert "".join(block * count for block, count in image.blocks) == oracle.step(subject, spelled, boundary)
        assert not is_orphan(automaton, image)


def test_the_orphan_check_against_the_oracle():
    rng, orphans = random.Random(0), 0
    for _ in range(150):
        subject, n, boundary = oracle.small_case(rng, most_rows=130)
        automaton, images = automaton_of(subject, n, boundary), oracle.predecessors(subject, n, boundary)
        for row in (row for rows in images.values() for row in rows):
            orphans += row not in images
            assert is_orphan(automaton, read_configuration(row, automaton.states)) is (row not in images)
    assert orphans > 500


@pytest.mark.parametrize("seed", range(4))
def test_the_image_of_blocks_is_that_of_the_row_written_out(seed):
    rng, cut = random.Random(seed), 0
    for _ in range(20):
        subject, _, boundary = oracle.small_case(rng)
        row = in_blocks(blocks := random_blocks(rng))
        automaton = automaton_of(subject, row.size, boundary)
        assert str(image_of(automaton, row)) == oracle.step(subject, spelled_out(blocks), boundary)
        cut += shortened(automaton, row)[0].n < row.size
    assert cut >= 10


@pytest.mark.parametrize("left", [-6, 8])
def test_the_image_of_blocks_under_a_window_far_to_one_side(left):
    rule, blocks = Rule(Rule.parse(30).table, 2, 3, left), [("1", 50), ("0", 47), ("01", 33)]
    row = in_blocks(blocks)
    assert str(image_of(automaton_of(rule, row.size, "periodic"), row)) == oracle.step(rule, spelled_out(blocks))


def test_a_map_with_no_neighbourhood_steps_the_whole_row():
    register = automaton_of("feedback: x0 + x1*x2 mod 2", 42, "periodic")
    assert str(image_of(register, in_blocks([("10", 1), ("0", 40)]))) == "0" * 41 + "1"


def test_a_replay_stops_at_the_deadline():
    (deadline := Deadline()).cancel()
    with pytest.raises(UndecidedError):
        image_of(automaton_of("30 then 45", 4, "periodic"), in_blocks([("0110", 1)]), deadline)


def test_a_huge_row_is_stepped_in_its_blocks():
    image = image_of(automaton_of(90, 2 * HUGE + 1, "null"), read_configuration(f"(0)^{HUGE} 1 (0)^{HUGE}", 2))
    assert same_row(image, read_configuration(f"(0)^{HUGE - 1} 101 (0)^{HUGE - 1}", 2))


def test_entry_pairs_are_what_the_two_rows_read_side_by_side():
    a, b = (read_configuration(f"{start} ({block})^{HUGE}", 2) for start, block in (("0", "00"), ("1", "10")))
    pairs = entry_pairs(automaton_of(30, a.size, "null"), (a, b))
    assert pairs == {(0, 0b011), (0, 0b110), (0, 0b101), (0, 0b010), (0, 0b100)}


def test_rows_that_are_cut_to_two_lengths_have_no_entry_pairs():
    a, b = in_blocks([("0", 100)]), in_blocks([("01", 50)])
    with pytest.raises(ValueError):
        entry_pairs(automaton_of(30, 100, "periodic"), (a, b))


@pytest.mark.parametrize("boundary", ["periodic", "null"])
def test_the_orphan_check_for_a_wide_rule(boundary):
    rule = Rule(random.Random(0).choices((0, 1), k=32), 2, 5)
    automaton, images = automaton_of(rule, 6, boundary), oracle.predecessors(rule, 6, boundary)
    for row in map("".join, product("01", repeat=6)):
        assert is_orphan(automaton, read_configuration(row, 2)) is (row not in images)
    assert 10 < len(images) < 54


@pytest.mark.parametrize("boundary", oracle.BOUNDARIES)
def test_the_orphan_check_at_sizes_about_the_width(boundary):
    orphans = 0
    for subject, n in product((Rule.parse(110), Cells([30, 154])), range(2, 6)):
        automaton, images = automaton_of(subject, n, boundary), oracle.predecessors(subject, n, boundary)
        for row in map("".join, product("01", repeat=n)):
            assert is_orphan(automaton, read_configuration(row, 2)) is (row not in images)
            orphans += row not in images
    assert orphans > 10


@pytest.mark.parametrize("seed", range(4))
def test_blocks_are_an_orphan_just_when_the_row_written_out_is(seed):
    rng, orphans = random.Random(seed), 0
    for _ in range(20):
        subject, _, boundary = oracle.small_case(rng)
        row = in_blocks(blocks := random_blocks(rng))
        automaton = automaton_of(subject, row.size, boundary)
        expected = is_orphan(automaton, in_blocks([(spelled_out(blocks), 1)]))
        assert is_orphan(automaton, row) is expected
        orphans += expected
    assert 3 <= orphans <= 17


@pytest.mark.parametrize("ones", [*range(9, 30), *range(HUGE, HUGE + 6)])
def test_under_rule_60_the_orphans_of_a_ring_have_an_odd_number_of_ones(ones):
    row = in_blocks([("0", 20), ("1", ones), ("00", 1)])
    assert is_orphan(automaton_of(60, row.size, "periodic"), row) is (ones % 2 == 1)


def test_the_differences_round_a_ring_add_up_to_zero():
    """Mod 5, no square of a block is the identity, so each bit of its count of repeats matters."""
    for ones in (*range(8, 40), *range(HUGE, HUGE + 10)):
        row = in_blocks([("1", ones)])
        assert is_orphan(automaton_of("x0 - x1 mod 5", ones, "periodic"), row) is (ones % 5 != 0)
