import pytest

from carev_sat import Cells, Rule
from carev_sat.engines.pair import periodic
from carev_sat.runtime.errors import InputError
from tests.engines.pair import cases

LISTS = cases.lists_of_rules()[:15]
# These have divisors or exceptions on rings, and those have long patterns with a null boundary.
RING_LISTS = [Cells(numbers) for numbers in ([198, 150], [45, 240, 147], [225, 75, 135], [102, 105], [45, 75])]
OPEN_LISTS = [Cells(numbers) for numbers in ([170, 45], [169, 15, 204], [149, 240, 105], [154, 120, 99], [105, 150])]


def spectrum_of(cells, boundary):
    return periodic.periodic_spectrum(cases.automaton_of(cells, 2 * len(cells.rules), boundary), cases.Patience())


def test_a_list_on_rings_of_whole_periods():
    found = []
    for cells in LISTS + RING_LISTS:
        found.append(spectrum_of(cells, "periodic"))
        cases.assert_spectrum(found[-1], cells, multiple_of=len(cells.rules))
    assert len({each.divisors for each in found}) >= 3


def test_a_list_on_open_lattices_of_every_size():
    found = []
    for cells, boundary in cases.with_open_boundaries(LISTS) + [(cells, "null") for cells in OPEN_LISTS]:
        found.append(spectrum_of(cells, boundary))
        cases.assert_spectrum(found[-1], cells, boundary)
    assert len({each.period for each in found}) >= 3


@pytest.mark.parametrize(("states", "width", "left"), [(17, 2, 0), (9, 3, 1), (2, 14, 0)])
def test_too_large_a_table_of_grouped_cells_is_refused(states, width, left):
    cells = Cells([Rule(bytes([output]) * states**width, states, width, left) for output in (0, 1)])
    with pytest.raises(InputError, match="too large"):
        spectrum_of(cells, "periodic")


def test_a_list_that_fails_on_every_long_ring_is_said_to():
    assert spectrum_of(Cells([198, 150]), "periodic").sentence == "only at n = 2, 4, 6"


def test_grouped_cells_may_reach_the_limits(monkeypatch):
    monkeypatch.setattr(periodic, "MAX_VERTICES", 16)
    monkeypatch.setattr(periodic, "_MOST_GROUPED_STATES", 4)
    cases.assert_spectrum(spectrum_of(cells := Cells([45, 75]), "periodic"), cells, multiple_of=2)
