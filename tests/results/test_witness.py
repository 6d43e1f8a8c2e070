"""A witness is made only of evidence that replays."""

import random
from collections import Counter
from itertools import product

import pytest

from carev_sat import Cells, FaultError, Rule, Steps, UndecidedError
from carev_sat.model.rows.configuration import from_cells, from_runs
from carev_sat.model.rows.recurrence import Recurrence
from carev_sat.model.rows.tiling import Tiling
from carev_sat.notation.rows import read_configuration
from carev_sat.results import witness
from carev_sat.results.witness import replayed
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.deadline import Deadline
from tests import oracle

HUGE = 10**18
# Each cell is added to its right neighbour, so a line of ones vanishes.
GRID_RULE = "x[i,j] + x[i,j+1] mod 2"


def replay(rule, a, b, orphan=None, boundary="periodic", deadline=None):
    a, b, orphan = (row and read_configuration(row, 2) for row in (a, b, orphan))
    return replayed(automaton_of(rule, a.size, boundary), (a, b), orphan, deadline)


def stepped(rules, row):
    for rule in rules:
        row = oracle.step(rule, row)
    return row


def passed_deadline():
    deadline = Deadline()
    deadline.cancel()
    return deadline


# Plain rows.


@pytest.mark.parametrize(
    ("a", "b", "orphan"),
    [("000000", "000000", None), ("000000", "000001", None), ("000", "011", None), ("000000", "011011", "111111")],
)
def test_false_evidence_is_caught(a, b, orphan):
    a, b, orphan = (row and read_configuration(row, 2) for row in (a, b, orphan))
    with pytest.raises(FaultError):
        replayed(automaton_of(150, 6, "periodic"), (a, b), orphan)


def test_rows_of_two_sizes_are_refused():
    with pytest.raises(FaultError, match="right size"):
        replay(0, "0000", "000")


def test_an_orphan_of_another_size_is_refused():
    with pytest.raises(FaultError, match="orphan"):
        replay(0, "0000", "0001", "111")


@pytest.mark.parametrize(
    ("rule", "a", "b", "orphan"),
    [(170, "0000", "2000", None), (170, "2000", "0000", None), (0, "0000", "1000", "0020")],
)
def test_a_state_past_the_last_is_refused(rule, a, b, orphan):
    a, b, orphan = (row and read_configuration(row, 3) for row in (a, b, orphan))
    with pytest.raises(FaultError, match="not one of 2 states"):
        replayed(automaton_of(rule, 4, "periodic"), (a, b), orphan)


def test_one_row_cut_in_two_ways_is_no_collision():
    with pytest.raises(FaultError, match="does not replay"):
        replay(0, f"(01)^{HUGE}", f"0 (10)^{HUGE - 1} 1")


def test_a_witness_holds_its_rows_and_their_image():
    found = replay(150, "100000", "111011", "100000")
    assert found.to_json() == {"a": "100000", "b": "111011", "image": "110001", "orphan": "100000"}
    assert found.merged_after is None


def test_huge_rows_are_shown_in_their_shortest_blocks():
    found = replay(60, f"(00)^{HUGE}", f"(1)^{2 * HUGE}", f"1 0 (00)^{HUGE - 1}")
    assert (str(found.image), str(found.orphan)) == (f"(0)^{2 * HUGE}", f"1 (0)^{2 * HUGE - 1}")


def test_rows_of_many_states_are_shown_as_numbers():
    rows = (from_cells(bytes([0, 1])), from_cells(bytes([20, 1])))
    found = replayed(automaton_of("2*x0 + 2*x1 mod 40", 2, "periodic"), rows, from_cells(bytes([1, 1])))
    assert found.to_json() == {"a": [0, 1], "b": [20, 1], "image": [2, 2], "orphan": [1, 1]}


def test_a_program_is_replayed_as_written_even_if_it_was_cut_wrongly():
    program = "def f(x):\n    x = (x << 1) & 15\n    x = x ^ x >> 1\n    x = (x + 3) & 15\n    return x"
    automaton = automaton_of(program, 4, "periodic")
    automaton.steps = (automaton_of(0, 4, "periodic"),)
    one, five, nine = (read_configuration(row, 2) for row in ("0001", "0101", "1001"))
    assert str(replayed(automaton, (one, nine), None).image) == "0110"
    with pytest.raises(FaultError):
        replayed(automaton, (one, five), None)


def test_rows_of_a_grid_are_shown_in_lines():
    found = replayed(
        automaton_of(GRID_RULE, "2x3", "periodic"), (from_cells(b"\0\0\0\1\0\0"), from_cells(b"\1\1\1\1\0\0")), None
    )
    assert found.to_json() == {"a": "000/100", "b": "111/100", "image": "000/101", "orphan": None}


def test_a_grid_too_large_to_write_out_is_undecided(monkeypatch):
    automaton, rows = automaton_of(GRID_RULE, "2x3", "periodic"), (from_cells(bytes(6)), from_cells(b"\1" * 6))
    monkeypatch.setattr(witness, "MAX_SPELLED_CELLS", 6)
    assert replayed(automaton, rows, None)
    monkeypatch.setattr(witness, "MAX_SPELLED_CELLS", 5)
    with pytest.raises(UndecidedError, match="limit of 5 cells"):
        replayed(automaton, rows, None)


# Steps and rounds.


@pytest.mark.parametrize("seed", range(4))
def test_two_rows_collide_just_when_all_rounds_of_all_steps_merge_them(seed):
    rng, outcomes = random.Random(seed), Counter()
    for _ in range(25):
        rules = [
            Rule.parse(rng.choice([15, 30, 45, 60, 110, 128, 136, 150, 184, 232])) for _ in range(rng.randint(1, 3))
        ]
        rounds = rng.choice([1, 2, 3, 4, 7, 12, 23])
        a, b = (f"{number:05b}" for number in rng.sample(range(32), 2))
        image = stepped(rules * rounds, a)
        collides = image == stepped(rules * rounds, b)
        if collides:
            found = replay(Steps(rules, rounds=rounds), a, b)
            assert found.to_json() == {"a": a, "b": b, "image": image, "orphan": None}
        else:
            with pytest.raises(FaultError):
                replay(Steps(rules, rounds=rounds), a, b)
        outcomes[collides] += 1
    assert min(outcomes[True], outcomes[False]) >= 3


def test_rows_that_merge_one_round_too_late_are_no_collision():
    """Rule 128 takes a cell from each end of a run of ones."""
    assert replay(Steps([128], rounds=3), "0111110", "0000000")
    with pytest.raises(FaultError):
        replay(Steps([128], rounds=2), "0111110", "0000000")


def test_an_orphan_must_be_one_of_the_last_step():
    assert str(replay(Steps([204, 204, 60]), "0000", "1111", "1000").orphan) == "1000"
    with pytest.raises(FaultError, match="orphan"):
        replay(Steps([60, 60, 204]), "0000", "1111", "1000")


@pytest.mark.parametrize("rounds", range(10**9 - 6, 10**9 + 1))
def test_many_rounds_have_an_image_if_the_row_soon_recurs(rounds):
    """Rule 4 keeps only the lone ones, and rule 170 turns the ring to the left."""
    found = replay(Steps([4, 170], rounds=rounds), "1000000", "1001100")
    assert (str(found.image), found.merged_after) == (stepped([170] * (rounds % 7), "1000000"), None)


def test_a_long_row_is_watched_for_a_few_rounds():
    found = replay(Steps([60, 51], rounds=10**9), "0" * 60, "1" * 60)
    assert (str(found.image), found.merged_after) == ("1" * 60, None)


@pytest.mark.parametrize("n", [19, 61])
def test_where_the_rounds_take_too_long_the_merged_row_is_not_called_the_image(n, monkeypatch):
    monkeypatch.setattr(witness, "_MOST_CELLS_STEPPED", 10_000)
    a, b = "01".ljust(n, "0"), "10".ljust(n, "1")
    found = replay(Steps([170, 60, 30], rounds=10**9), a, b)
    merged = stepped([170, 60], a)
    assert found.to_json() == {"a": a, "b": b, "image": None, "orphan": None, "merged": merged, "merged_after": 2}


def test_a_long_row_has_its_image_after_many_rounds_within_the_budget():
    a, b = "1".ljust(61, "0"), "10011".ljust(61, "0")
    assert str(replay(Steps([4, 170], rounds=50), a, b).image) == "0" * 11 + "1" + "0" * 49


@pytest.mark.parametrize("rule", [GRID_RULE, f"{GRID_RULE} then {GRID_RULE}"])
def test_a_replay_stops_at_the_deadline(rule):
    for rows in (
        (from_cells(bytes(4)), from_cells(b"\1" * 4)),
        (tiling("0", (1, 1), (2, 2)), tiling("1", (1, 1), (2, 2))),
    ):
        with pytest.raises(UndecidedError):
            replayed(automaton_of(rule, "2x2", "periodic"), rows, None, passed_deadline())


# Tilings.


def tiling(tile, tile_shape, shape):
    return Tiling((), bytes(map(int, tile)), tile_shape, shape)


def test_a_collision_of_tiles_is_written_out_on_a_small_torus():
    rows = (tiling("100", (1, 3), (2, 6)), tiling("011", (1, 3), (2, 6)))
    found = replayed(automaton_of(GRID_RULE, "2x6", "periodic"), rows, None)
    assert found.to_json() == {"a": "100100/100100", "b": "011011/011011", "image": "101101/101101", "orphan": None}


@pytest.mark.parametrize(("rule", "image"), [(GRID_RULE, "101"), (f"{GRID_RULE} then {GRID_RULE}", "110")])
def test_on_a_huge_torus_the_image_is_a_tiling_too(rule, image):
    shape = (10**6, 3 * 10**6)
    rows = (tiling("100", (1, 3), shape), tiling("011", (1, 3), shape))
    found = replayed(automaton_of(rule, "1000000x3000000", "periodic"), rows, None)
    assert (found.a, found.b, found.image) == (*rows, tiling(image, (1, 3), shape))


def test_tiles_keep_the_step_at_which_they_merge(monkeypatch):
    monkeypatch.setattr(witness, "_MOST_CELLS_STEPPED", 0)
    rows = (tiling("100", (1, 3), (2, 6)), tiling("011", (1, 3), (2, 6)))
    assert replayed(automaton_of(Steps(GRID_RULE, rounds=9), "2x6", "periodic"), rows, None).merged_after == 1


@pytest.mark.parametrize(
    ("a", "b", "boundary"),
    [
        pytest.param(("00", (1, 2), (2, 6)), ("11", (1, 2), (2, 6)), "null", id="no torus"),
        pytest.param(("0000", (1, 4), (2, 6)), ("1111", (1, 4), (2, 6)), "periodic", id="a side does not divide"),
        pytest.param(("00", (1, 2), (2, 6)), ("11", (2, 1), (2, 6)), "periodic", id="tiles of two shapes"),
        pytest.param(("00", (1, 2), (2, 6)), ("11", (1, 2), (2, 4)), "periodic", id="one is of another torus"),
        pytest.param(("00", (1, 2), (2, 4)), ("11", (1, 2), (2, 4)), "periodic", id="both are of another torus"),
    ],
)
def test_tiles_must_tile_the_torus(a, b, boundary):
    with pytest.raises(FaultError, match="does not tile"):
        replayed(automaton_of(GRID_RULE, "2x6", boundary), (tiling(*a), tiling(*b)), None)


def test_a_tile_must_have_as_many_sides_as_the_torus():
    rows = (tiling("00", (1, 2, 1), (2, 6)), tiling("01", (1, 2, 1), (2, 6)))
    with pytest.raises(ValueError):
        replayed(automaton_of(GRID_RULE, "2x6", "periodic"), rows, None)


@pytest.mark.parametrize("other", ["00", "01"])
def test_tiles_must_differ_and_collide(other):
    rows = (tiling("00", (1, 2), (2, 6)), tiling(other, (1, 2), (2, 6)))
    with pytest.raises(FaultError, match="does not replay"):
        replayed(automaton_of(GRID_RULE, "2x6", "periodic"), rows, None)


def test_code_after_a_stencil_steps_the_whole_words_and_not_the_tile():
    code = "def f(a, b):\n    a = (a + 3) & 15\n    b = (b + a) & 15\n    return a, b"
    automaton = automaton_of(Steps(["polynomial: [[1 + x, 0], [0, 1]]", code]), 4, "periodic")
    found = replayed(automaton, (tiling("00", (1,), (4,)), tiling("10", (1,), (4,))), None)
    assert found.to_json() == {"a": "0000/0000", "b": "1111/0000", "image": "0011/0011", "orphan": None}


@pytest.mark.filterwarnings("ignore::carev_sat.ReadingWarning")
def test_tiles_that_collide_only_as_short_words_are_refused():
    """On words of one bit, adding 1 is the complement."""
    automaton = automaton_of(Steps(["code: a += 1; b += 1;", "polynomial: [[1 + x, 0], [0, 1]]"]), 4, "periodic")
    with pytest.raises(FaultError, match="does not replay"):
        replayed(automaton, (tiling("00", (1,), (4,)), tiling("10", (1,), (4,))), None)


# Recurrences.


def replay_recurrence(rule, n, start, weights, boundary="periodic", first_cell=0, deadline=None):
    a = from_runs([(bytes([first_cell]), 1), (b"\0", n - 1)])
    return replayed(automaton_of(rule, n, boundary), (a, Recurrence((), start, weights, 2, n)), None, deadline)


def accepts_recurrence(*arguments, **options):
    try:
        return bool(replay_recurrence(*arguments, **options))
    except FaultError:
        return False


@pytest.mark.parametrize(
    ("rule", "boundary"),
    [
        (Rule.parse(150), "periodic"),
        (Rule.parse(105), "null"),
        (Rule.parse(90), "fixed:1,0"),
        (Rule.parse(60), "adiabatic"),
        (Rule.parse(170), "null"),
        (Rule(Rule.parse(150).table, 2, 3, left=-5), "periodic"),
        (Rule(Rule.parse(150).table, 2, 3, left=7), "periodic"),
    ],
)
def test_a_recurrence_is_accepted_just_when_the_row_written_out_collides(rule, boundary):
    accepted = 0
    for n, start, weights in product((48, 49, 50), product((0, 1), repeat=2), product((0, 1), repeat=2)):
        cells = list(start)
        while len(cells) < n:
            cells.append((weights[0] * cells[-2] + weights[1] * cells[-1]) % 2)
        row, zeros = "".join(map(str, cells)), "0" * n
        collides = row != zeros and oracle.step(rule, row, boundary) == oracle.step(rule, zeros, boundary)
        assert accepts_recurrence(rule, n, start, weights, boundary) is collides
        accepted += collides
    assert accepted


@pytest.mark.parametrize("place", range(20))
def test_a_long_recurrence_is_checked_in_every_cell_of_its_start(place):
    """A lone one, and then zeros for ever."""
    start = tuple(int(cell == place) for cell in range(20))
    assert not accepts_recurrence(170, HUGE, start, (0,) * 20)


def test_the_image_of_a_recurrence_is_that_of_the_zeros_after_all_steps():
    found = replay_recurrence(Steps([105, 51, 51]), 3 * HUGE, (0, 1), (1, 1))
    assert (str(found.image), found.merged_after) == (f"(1)^{3 * HUGE}", None)
    assert found.to_json()["b"] == {"start": "01", "recurrence": [1, 1], "size": 3 * HUGE}


def test_a_recurrence_merges_at_the_first_step(monkeypatch):
    monkeypatch.setattr(witness, "_MOST_CELLS_STEPPED", 0)
    assert replay_recurrence(Steps([150, 30], rounds=5), 3 * HUGE, (0, 1), (1, 1)).merged_after == 1


def test_a_recurrence_collides_only_with_zeros():
    assert accepts_recurrence(150, 3 * HUGE, (0, 1), (1, 1))
    assert not accepts_recurrence(150, 3 * HUGE, (0, 1), (1, 1), first_cell=1)


@pytest.mark.parametrize("states", [2, 3])
def test_a_recurrence_must_keep_to_the_states_of_the_rule(states):
    rows = (from_runs([(b"\0", HUGE)]), Recurrence((), (2,), (0,), states, HUGE))
    with pytest.raises(FaultError):
        replayed(automaton_of(170, HUGE, "periodic"), rows, None)


def test_a_recurrence_is_no_evidence_under_a_rule_that_is_not_affine():
    """The two ends alone would pass, as rule 128 takes both rows to zeros."""
    assert not accepts_recurrence(128, 3 * HUGE, (0, 1), (1, 1))


def test_a_recurrence_is_no_evidence_under_a_list_of_rules():
    """The one cell that tells the rows apart is far from both ends."""
    assert not accepts_recurrence(Cells([0] * 30 + [204] + [0] * 30), 61, (1,), (1,))


def test_a_recurrence_stops_at_the_deadline():
    with pytest.raises(UndecidedError):
        replay_recurrence(150, 3 * HUGE, (0, 1), (1, 1), deadline=passed_deadline())
