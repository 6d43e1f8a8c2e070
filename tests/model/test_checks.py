"""The checks that evidence passes, against the oracle."""

import random

from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import read_configuration
from carev_sat.model.orphans import is_orphan
from carev_sat.model.replay import image_of
from tests import oracle


def test_block_form_replay_sees_every_cell():
    rng = random.Random(0)
    for _ in range(25):
        subject, _, boundary = oracle.small_case(rng)
        blocks = [("".join(rng.choices("01", k=rng.randint(1, 4))), count) for count in (1, 10_001, 2, 40, 1)]
        row = read_configuration(" ".join(f"({block})^{count}" for block, count in blocks), 2)
        automaton = Automaton.of(subject, row.size, boundary)
        image = image_of(automaton, row)
        spelled = "".join(block * count for block, count in blocks)
        assert "".join(block * count for block, count in image.blocks) == oracle.step(subject, spelled, boundary)
        assert not is_orphan(automaton, image)


def test_the_orphan_check_against_the_oracle():
    rng, orphans = random.Random(0), 0
    for _ in range(150):
        subject, n, boundary = oracle.small_case(rng, most_rows=130)
        automaton, images = Automaton.of(subject, n, boundary), oracle.predecessors(subject, n, boundary)
        for row in (row for rows in images.values() for row in rows):
            orphans += row not in images
            assert is_orphan(automaton, read_configuration(row, automaton.states)) is (row not in images)
    assert orphans > 500
