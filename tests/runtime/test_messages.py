"""Options in messages are values, which the command and Python each name in their own way."""

import pickle

import pytest

import carev_sat
from carev_sat.runtime.errors import InputError, Kind
from carev_sat.runtime.messages import listed, option


@pytest.mark.parametrize(
    ("message", "in_the_command", "in_python"),
    [
        ("give " + option("--as", "code"), "give --as code", 'give form="code"'),
        (option("--states") + " for one cell", "--states for one cell", "`states` for one cell"),
        (listed([option("-n", 25), option("--all-sizes")]), "-n 25, --all-sizes", "n=25, all_sizes=True"),
        (listed([option("-n", "1..40"), option("-n", "5x7")], " or "), "-n 1..40 or -n 5x7", 'n="1..40" or n="5x7"'),
        (option("--min-cycle", 0.5), "--min-cycle 0.5", "min_cycle=0.5"),
        (option("--file"), "--file", "--file"),
        ("a user's --states -n, " + option("-o"), "a user's --states -n, -o", "a user's --states -n, `output`"),
    ],
)
def test_the_two_wordings(message, in_the_command, in_python):
    assert (message.for_the_command(), str(message)) == (in_the_command, in_python)


def test_an_error_keeps_its_kind_and_parts_within_a_larger_place_and_in_another_process():
    error = InputError(
        "it is odd", kind=Kind.HAS_ITS_PLACE, mend="give " + option("-n", 4), place="line 3", advice="or do not"
    )
    for outer in (error.within("step 2"), pickle.loads(pickle.dumps(error.within("step 2")))):
        assert (outer.kind, outer.cause) == (Kind.HAS_ITS_PLACE, "it is odd")
        assert outer.args == (str(outer),) == ("step 2: line 3: it is odd; give n=4\nor do not",)
        assert outer.message.for_the_command() == "step 2: line 3: it is odd; give -n 4\nor do not"
    assert str(error.complaint) == "line 3: it is odd"


def test_an_error_stays_as_it_was_once_dask_is_loaded():
    pytest.importorskip("distributed")
    error = InputError("it is odd", place="line 3")
    assert str(error.within("step 2").message) == "step 2: line 3: it is odd"
    assert str(error.message) == "line 3: it is odd"


def test_each_caller_reads_its_own_names(cli):
    assert "--proof needs --engine sat" in cli("verify", 30, "-n", 5, "--proof", "file", status=2).stderr
    with pytest.raises(carev_sat.InputError, match='`proof` needs engine="sat"'):
        carev_sat.verify(30, 5, proof="file")
