"""A witness is made only of evidence that replays."""

import pytest

from carev_sat import (
    FaultError,
)
from carev_sat.model.automaton import Automaton
from carev_sat.model.configuration import read_configuration
from carev_sat.results.witness import replayed


@pytest.mark.parametrize(
    ("a", "b", "orphan"),
    [("000000", "000000", None), ("000000", "000001", None), ("000", "011", None), ("000000", "011011", "111111")],
)
def test_false_evidence_is_caught(a, b, orphan):
    a, b, orphan = (row and read_configuration(row, 2) for row in (a, b, orphan))
    with pytest.raises(FaultError):
        replayed(Automaton.of(150, 6, "periodic"), (a, b), orphan)
