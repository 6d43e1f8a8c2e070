"""The reachability tree and its predecessors, against the oracle, a plain tree of sets and the paper."""

import random
from collections import Counter
from functools import cache
from itertools import product

import pytest

from carev_sat import Cells, InputError, Rule, UndecidedError, verify
from carev_sat.engines.interface import Options
from carev_sat.engines.tree import grow, stages
from carev_sat.engines.tree.orphans import orphan_below, probe
from carev_sat.methods.preimages import by_tree as predecessors
from carev_sat.methods.preimages import by_tree_in_blocks as long_predecessor
from carev_sat.model.checks.orphans import is_orphan
from carev_sat.model.checks.replay import image_of
from carev_sat.model.rows.configuration import Configuration, from_cells, same_row
from carev_sat.notation.rows import read_configuration
from carev_sat.results.tree import rmt_sets
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.deadline import Deadline
from tests import oracle

HUGE = 10**18


def decide(subject, n, boundary="periodic", quick=False):
    return grow.decide(automaton_of(subject, n, boundary), Deadline(), Options(quick=quick))


def passed_deadline():
    deadline = Deadline()
    deadline.cancel()
    return deadline


def rules_of(subject):
    return subject.rules if isinstance(subject, Cells) else [Rule.parse(subject)]


@cache
def small_cases(seed, count=30):
    """Each case with the oracle's predecessors of every image."""
    rng = random.Random(seed)
    cases = [oracle.small_case(rng, most_rows=130) for _ in range(count)]
    return [(*case, oracle.predecessors(*case)) for case in cases]


def all_rows(images):
    return sorted(row for rows in images.values() for row in rows)


def ring_root(rule):
    return tuple(frozenset(range(first, first + rule.states)) for first in range(0, len(rule.table), rule.states))


def ring_child(rule, node, output):
    """As the paper has it: keep the RMTs that give the output, and go on to those that overlap them."""
    states, table = rule.states, rule.table
    return tuple(
        frozenset(
            (rmt * states + state) % len(table) for rmt in rmts if table[rmt] == output for state in range(states)
        )
        for rmts in node
    )


def ring_node(subject, word):
    rules = rules_of(subject)
    node = ring_root(rules[0])
    for cell, output in enumerate(word):
        node = ring_child(rules[cell % len(rules)], node, int(output))
    return node


def open_node(subject, n, images, word):
    """The windows round the next cell, in all rows whose image begins with the word."""
    rule = rules_of(subject)[0]
    first = max(0, min(len(word) - rule.left, n - rule.width))
    rows = (row for image, rows in images.items() if image.startswith(word) for row in rows)
    return (frozenset(int(row[first : first + rule.width], rule.states) for row in rows),)


def plain_ring_tree(rule, n):
    """The level at which each node is first met, and the first level that fails, if any does."""
    root = ring_root(rule)
    first_met, nodes = {root: 0}, {root}
    for level in range(1, n + 1):
        nodes = {ring_child(rule, node, output) for node in nodes for output in range(rule.states)}
        first_met = dict.fromkeys(nodes, level) | first_met
        if level + rule.width - 1 <= n and any(sum(map(len, node)) != len(rule.table) for node in nodes):
            return first_met, level
        if n % level == 0 and not all(any(map(frozenset.intersection, node, root)) for node in nodes):
            return first_met, level
    return first_met, None


# Verdicts.


@pytest.mark.parametrize("seed", range(8))
def test_verdicts_and_orphans_against_the_oracle(seed):
    verdicts, orphans = Counter(), 0
    for subject, n, boundary, images in small_cases(seed):
        answer = decide(subject, n, boundary, quick=seed % 2 == 1)
        assert answer.reversible is (len(images) == len(all_rows(images)))
        assert (answer.tree.failure is None) is answer.reversible
        verdicts[answer.reversible] += 1
        if answer.orphan:
            assert str(answer.orphan) in set(all_rows(images)) - set(images)
            orphans += 1
    assert min(verdicts[True], verdicts[False]) >= 5
    assert orphans >= 0.8 * verdicts[False]


@pytest.mark.parametrize("table", ["random", "I", "II", "III"])
def test_the_verdicts_and_trees_of_the_paper(table):
    rows = [row for row in oracle.PAPER_ROWS if row["table"] == table and int(row["nodes"]) < 400]
    assert len(rows) > 10
    for row in rows:
        automaton = automaton_of(row["rule"], int(row["n"]), "periodic")
        answer = grow.decide(automaton, Deadline(), Options())
        assert answer.reversible is (row["reversible"] == "yes")
        if answer.reversible:
            assert answer.evidence == (int(row["nodes"]), int(row["last_level"]))
        elif answer.orphan:
            assert answer.orphan.size == automaton.n and is_orphan(automaton, answer.orphan)


@pytest.mark.parametrize(
    ("rule", "boundary", "is_reversible"),
    [
        (45, "periodic", lambda n: n % 2 == 1),
        (150, "periodic", lambda n: n % 3 != 0),
        (90, "null", lambda n: n % 2 == 0),
        (150, "null", lambda n: n % 3 != 2),
    ],
)
def test_known_spectra_hold_at_huge_sizes(rule, boundary, is_reversible):
    for n in range(HUGE, HUGE + 6):
        answer = decide(rule, n, boundary)
        assert answer.reversible is is_reversible(n)
        if not answer.reversible:
            assert answer.orphan.size == n and is_orphan(automaton_of(rule, n, boundary), answer.orphan)


def test_a_failing_small_ring_counts_only_if_it_holds_whole_lists_of_rules():
    """Rule 90 fails on a ring of one cell, but that ring lacks the second rule."""
    cells = Cells([90, 150])
    verdicts = [decide(cells, n).reversible for n in range(2, 9)]
    assert verdicts == [oracle.reversible(cells, n) for n in range(2, 9)]
    assert True in verdicts


def test_forgetting_rows_changes_no_tree(monkeypatch):
    monkeypatch.setattr(stages, "_MAX_REMEMBERED_MASKS", 2)
    assert decide("01001011", 1001).evidence == (21, 5)


# The tree that is shown.


@pytest.mark.parametrize("n", range(1, 8))
def test_nodes_edges_and_the_failing_level_are_those_of_a_plain_tree(n):
    for rule in map(Rule.parse, (0, 15, 23, 27, 30, 43, 45, 57, 90, 105, 108, 154, 172, 184)):
        tree, (first_met, failing_level) = decide(rule, n).tree, plain_ring_tree(rule, n)
        assert (tree.failure and tree.failure.level) == failing_level
        assert tree.new_nodes == tuple(sorted(Counter(first_met.values()).items()))
        assert {tree.node(index) for index in range(tree.nodes)} == set(first_met)
        for index in range(tree.nodes):
            if first_met[tree.node(index)] < (failing_level or n):
                children = [(output, ring_child(rule, tree.node(index), output)) for output in (0, 1)]
                assert [(output, tree.node(child)) for output, child in tree.edges(index)] == children


def test_nodes_are_numbered_as_in_the_paper():
    tree = decide("01001011", 1001).tree
    assert tree.edges(3) == [(0, 1), (1, 7)]
    assert tree.node(20) == ({0, 1, 2, 3}, {4, 5, 6, 7}, set(), set())


@pytest.mark.parametrize("seed", range(4))
def test_the_failing_node_is_where_its_word_leads(seed):
    failures = 0
    for subject, n, boundary, images in small_cases(seed):
        if failure := decide(subject, n, boundary).tree.failure:
            word = str(failure.word)
            assert len(word) == failure.level
            if boundary == "periodic":
                assert failure.node == ring_node(subject, word)
            else:
                assert failure.node == open_node(subject, n, images, word)
            failures += 1
    assert failures >= 5


@pytest.mark.parametrize(
    ("rule", "n", "boundary", "level", "reason"),
    [
        (128, 7, "periodic", 1, "holds 2 RMTs, where every node of this level needs 8"),
        (0, 7, "null", 1, "holds 0 RMTs, where every node of this level needs 4"),
        (150, 6, "periodic", 3, "no predecessor on a ring of 3, and 3 divides n"),
        (150, 3, "periodic", 3, "have no predecessor"),
    ],
)
def test_a_failure_gives_its_reason(rule, n, boundary, level, reason):
    failure = decide(rule, n, boundary).tree.failure
    assert failure.level == level
    assert failure.reason.endswith(reason)


# Orphans.


def test_a_failing_small_ring_gives_only_true_orphans_of_the_large_one():
    orphans = 0
    subjects = [45, 60, 90, 105, 150, 154, Cells([90, 165]), Cells([150, 105]), Cells([45, 75]), Cells([60, 90])]
    for subject, n in product(subjects, (4, 6, 12, 18, 6 * HUGE)):
        if orphan := decide(subject, n).orphan:
            assert orphan.size == n and is_orphan(automaton_of(subject, n, "periodic"), orphan)
            orphans += 1
    assert orphans >= 30


def test_an_orphan_of_a_small_ring_is_not_shown_if_repeating_it_gives_an_image():
    cells = Cells([Rule.parse(table, states=3, width=2) for table in ("021210102", "020120112")])
    answer, images = decide(cells, 4), oracle.predecessors(cells, 4)
    assert str(answer.tree.failure.word) * 2 in images
    assert str(answer.orphan) not in images


@pytest.mark.parametrize("rules", [(165, 154), (89, 150)])
def test_a_ring_that_fails_only_at_a_huge_last_level_has_its_word_as_the_orphan(rules):
    automaton = automaton_of(Cells(rules), HUGE + 1, "periodic")
    answer = grow.decide(automaton, Deadline(), Options())
    assert answer.tree.failure.level == answer.orphan.size == HUGE + 1
    assert answer.orphan == answer.tree.failure.word and is_orphan(automaton, answer.orphan)


@pytest.mark.parametrize("seed", range(4))
def test_probing_at_once_changes_no_verdict(seed, monkeypatch):
    monkeypatch.setattr(grow, "_PROBE_AFTER_MASKS", 0)
    for subject, n, boundary, images in small_cases(seed):
        answer = decide(subject, n, boundary)
        assert answer.reversible is (len(images) == len(all_rows(images)))
        assert answer.orphan is None or str(answer.orphan) in set(all_rows(images)) - set(images)


def test_a_probe_reports_the_node_of_level_n(monkeypatch):
    monkeypatch.setattr(grow, "_PROBE_AFTER_MASKS", 0)
    answer = decide(150, 9)
    failure = answer.tree.failure
    assert (answer.tree.nodes, failure.level, failure.word) == (1, 9, answer.orphan)
    assert failure.node == ring_node(150, str(answer.orphan))
    assert failure.reason.endswith("have no predecessor")


@pytest.mark.parametrize("rule", [30, 45, 90, 110, 150, 204])
def test_a_probe_finds_an_orphan_just_when_one_is_a_run_and_a_short_word(rule):
    for n in range(1, 8):
        length, images = min(n, 2), oracle.predecessors(rule, n)
        tried = {output * (n - length) + "".join(word) for output in "01" for word in product("01", repeat=length)}
        found = probe(stages.Stages(automaton_of(rule, n, "periodic")), 4, Deadline())
        assert (found is None) is (tried <= set(images))
        if found:
            assert str(found[0]) in tried - set(images)
            assert rmt_sets(found[1]) == ring_node(rule, str(found[0]))


@pytest.mark.parametrize("seed", range(3))
def test_a_search_below_any_word_gives_only_orphans_that_begin_with_it(seed):
    rng, found = random.Random(seed), 0
    for subject, n, boundary, images in small_cases(seed):
        cells = stages.Stages(automaton_of(subject, n, boundary))
        text = rng.choice(all_rows(images))[: rng.randint(1, min(n, 2))]
        word = from_cells(bytes(map(int, text)))
        if orphan := orphan_below(cells, word, cells.read(cells.root, 0, word.cells()), Deadline()):
            assert str(orphan).startswith(text) and str(orphan) in set(all_rows(images)) - set(images)
            found += 1
    assert found >= 5


# Limits.


def test_the_tree_takes_only_small_tables():
    assert grow.cost(automaton_of(30, 9, "periodic"), Options()) > 0
    with pytest.raises(InputError, match="de Bruijn vertices"):
        grow.cost(automaton_of("x0 + x1*x12", 30, "periodic"), Options())


@pytest.mark.parametrize(("budget", "quick"), [("FULL_BUDGET", False), ("QUICK_BUDGET", True), ("_QUICK_STEPS", True)])
def test_past_its_own_budget_the_tree_is_undecided(budget, quick, monkeypatch):
    monkeypatch.setattr(grow, budget, 100)
    answer = decide(45, 1001, quick=quick)
    assert answer.reversible is answer.tree.failure is None
    assert f"outgrew its budget at {answer.tree.nodes} nodes" in answer.reason
    assert decide(45, 1001, quick=not quick).reversible


def test_the_tree_stops_at_the_deadline():
    with pytest.raises(UndecidedError):
        grow.decide(automaton_of(45, 7, "periodic"), passed_deadline(), Options())


# Predecessors.


def shifted_cases():
    """Rings whose cells do not see themselves."""
    rules = [Rule(Rule.parse(number).table, 2, 3, left) for number, left in ((30, -2), (45, 4), (110, 3))]
    return [(rule, 7, "periodic", oracle.predecessors(rule, 7)) for rule in rules]


def assert_lists_and_counts(cases, rows_a_case):
    rng, counts = random.Random(0), Counter()
    for subject, n, boundary, images in cases:
        finder = predecessors.Predecessors(automaton_of(subject, n, boundary), Deadline())
        for row in rng.choices(all_rows(images), k=rows_a_case):
            image, expected = bytes(map(int, row)), images.get(row, [])
            assert sorted("".join(map(str, found)) for found in finder.of(image, 1000)) == expected
            assert finder.count(image) == len(expected)
            counts[min(len(expected), 2)] += 1
    assert min(counts[0], counts[1], counts[2]) >= 3


@pytest.mark.parametrize("seed", range(3))
def test_predecessors_are_listed_and_counted_as_by_the_oracle(seed):
    assert_lists_and_counts(small_cases(seed), 5)


def test_predecessors_under_a_shifted_window():
    assert_lists_and_counts(shifted_cases(), 15)


def test_merging_rows_often_changes_no_predecessor(monkeypatch):
    monkeypatch.setattr(predecessors, "_CELLS_BETWEEN_MERGES", 2)
    assert_lists_and_counts(small_cases(3), 5)


def test_an_image_of_another_size_is_refused():
    finder = predecessors.Predecessors(automaton_of(30, 5, "periodic"), Deadline())
    with pytest.raises(ValueError):
        finder.count(bytes(4))
    with pytest.raises(ValueError):
        list(finder.of(bytes(4), 1))


def test_one_predecessor_is_found_just_when_the_oracle_has_any():
    rng, found = random.Random(0), Counter()
    for subject, n, boundary, images in [*small_cases(0), *shifted_cases()]:
        automaton = automaton_of(subject, n, boundary)
        for row in rng.choices(all_rows(images), k=3):
            before = long_predecessor.predecessor(automaton, read_configuration(row, automaton.states), Deadline())
            assert (before is None) is (row not in images)
            assert before is None or str(before) in images[row]
            found[row in images] += 1
    assert min(found[True], found[False]) > 10


@pytest.mark.parametrize("seed", range(4))
def test_a_predecessor_of_a_huge_row_maps_to_it(seed):
    rng = random.Random(seed)
    for subject, _, boundary, _ in small_cases(seed)[:12]:
        counts = (1, HUGE + rng.randrange(6), 2, 50, 1)
        text = " ".join(f"({''.join(rng.choices('01', k=rng.randint(1, 3)))})^{count}" for count in counts)
        row = read_configuration(text, 2)
        automaton = automaton_of(subject, row.size, boundary)
        image = image_of(automaton, row)
        assert same_row(image_of(automaton, long_predecessor.predecessor(automaton, image, Deadline())), image)


@pytest.mark.parametrize("ones", range(HUGE, HUGE + 4))
def test_a_huge_row_has_a_predecessor_under_rule_60_just_when_its_ones_are_even(ones):
    image = read_configuration(f"0 (1)^{ones} 00", 2)
    before = long_predecessor.predecessor(automaton_of(60, image.size, "periodic"), image, Deadline())
    assert (before is not None) is (ones % 2 == 0)


@pytest.mark.parametrize("boundary", ["periodic", "adiabatic"])
def test_every_repeat_of_a_block_counts_towards_a_predecessor(boundary):
    for ones in range(1, 16):
        image = Configuration(((b"\1", ones), (b"\0", 1)))
        automaton = automaton_of("x0 - x1 mod 3", image.size, boundary)
        before = long_predecessor.predecessor(automaton, image, Deadline())
        assert (before is None) is (boundary == "periodic" and ones % 3 != 0)
        assert before is None or same_row(image_of(automaton, before), image)


def test_a_predecessor_of_too_long_a_period_is_undecided(monkeypatch):
    monkeypatch.setattr(long_predecessor, "_MAX_STORED_WINDOWS", 1)
    with pytest.raises(UndecidedError, match="too long a period"):
        long_predecessor.predecessor(
            automaton_of(150, HUGE, "periodic"), read_configuration(f"(1)^{HUGE}", 2), Deadline()
        )


def test_the_probe_takes_more_states_than_it_tries_words():
    """The constant rows of zeros and of ones have one image."""
    assert verify("x0 - x1", 101, states=101, engine="tree", witness=False).reversible is False
