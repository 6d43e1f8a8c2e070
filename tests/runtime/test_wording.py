import pytest

import carev_sat
from carev_sat.runtime.wording import for_the_caller


@pytest.mark.parametrize(
    ("message", "in_python"),
    [
        ("give --as code, or --states for one cell", 'give form="code", or `states` for one cell'),
        ("as in -n 25, or --all-sizes", "as in n=25, or all_sizes=True"),
        ("with -n 1..40 or -n 5x7; leave -n out", 'with n="1..40" or n="5x7"; leave `n` out'),
        ("--fix 0*2=1, --min-cycle 0.5", 'fix="0*2=1", min_cycle=0.5'),
        ("the rule's text 'a --states -n' or `carev-sat run --backward`",) * 2,
        ("x[i-n] and 1--on",) * 2,
    ],
)
def test_options_become_arguments(message, in_python):
    assert for_the_caller(message) == for_the_caller(in_python) == in_python


def test_each_caller_reads_its_own_names(cli):
    assert "--proof needs --engine sat" in cli("verify", 30, "-n", 5, "--proof", "file", status=2).stderr
    with pytest.raises(carev_sat.InputError, match='`proof` needs engine="sat"'):
        carev_sat.verify(30, 5, proof="file")
