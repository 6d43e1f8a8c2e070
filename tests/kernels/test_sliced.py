"""The bit-sliced proof, against brute force and against the kernel that takes one rule at a time."""

import numpy as np
import pytest

from carev_sat import Rule, census, verify_many
from carev_sat.engines import batch
from carev_sat.files.arrays import from_texts
from carev_sat.kernels import sliced
from carev_sat.rules.placing import wiring_for
from tests import oracle


def proved(tables, n, states, width):
    links, moduli = batch._slicing(wiring_for(n, states, width, None, "periodic"))
    found = np.empty(len(tables), np.bool_)
    sliced.prove(batch._read_only(tables), states, states ** (width - 1), links, moduli, found)
    return found


def every_table(states, width):
    entries = states**width
    return (np.arange(states**entries)[:, None] // states ** np.arange(entries) % states).astype(np.uint8)


@pytest.mark.parametrize(("states", "width"), [(2, 3), (2, 4), (3, 2)])
@pytest.mark.slow
def test_it_proves_only_what_holds(states, width):
    tables = every_table(states, width)
    for n in (5, 6, 7, 8):
        found = tables[proved(tables, n, states, width)]
        assert len(found)
        assert all(oracle.reversible(Rule(table.tobytes(), states, width), n) for table in found)


@pytest.mark.slow
def test_it_agrees_on_rules_that_are_reversible_somewhere(tmp_path):
    census(3, 5, output=tmp_path / "rules")
    texts = (tmp_path / "rules").read_text().split()
    tables = np.ascontiguousarray(from_texts(texts))
    for n in (batch.ALL_SIZES, 4, 6, 7, 8, 9, 12, 15, 24, 25, 30, 72, 360, 10**18, 10**18 + 1):
        truth = batch._decide_each(tables, wiring_for(n, 3, 3, None, "periodic"))
        found = proved(tables, n, 3, 3)
        assert not (found & ~truth).any()
        assert found.sum() >= 1800
        assert (verify_many(texts, n or None, all_sizes=not n, states=3) == truth).all()


def test_tables_of_different_lengths_are_not_taken_for_one_shape():
    rules = ["11110000", "0011", "001100110011"]
    with pytest.raises(ValueError, match="12"):
        verify_many(rules, 5, states=2)
