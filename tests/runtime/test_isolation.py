"""python-flint cannot be interrupted, and aborts without memory. Neither may reach the user.

Each job here takes far longer than the test waits, so that a pass cannot come from a quick machine.
"""

import glob
import os
import resource
import shlex
import signal
import sys

import psutil
import pytest

from carev_sat import UndecidedError, measure, spectrum, verify
from carev_sat.engines.algebra import decide, sizing
from carev_sat.runtime import child
from carev_sat.runtime.announcements import announced
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.isolation import isolated
from tests.conftest import wait_until

P = 2**64 - 59
LONG_JOBS = [
    "measure 150 -n 16381 --only order",
    "measure 150 -n 2047 --boundary null --only maximal",
    f"spectrum x[i-4096]+3*x[i+1]+5*x[i+4095] --states {P}",
    "preimages x[i-100]+x[i]+x[i+33] (01)^5000000",
]
SIEVING = f"spectrum 4*x0+x1+x5 --states {1125899906843021}"


def abort(deadline):
    os.abort()


def spin(seconds, deadline):
    with announced("spinning", seconds):
        while True:
            pass


@pytest.mark.parametrize("job", LONG_JOBS)
def test_a_timeout_ends_the_job(start, job):
    assert start(*shlex.split(job), "--timeout", 0.7).wait(12) == 3


@pytest.mark.parametrize(("job", "sign"), [(LONG_JOBS[0], signal.SIGINT), (LONG_JOBS[2], signal.SIGTERM)])
def test_a_signal_ends_the_job_and_its_child(start, job, sign):
    command = start(*shlex.split(job))
    (worker,) = wait_until(lambda: psutil.Process(command.pid).children())
    wait_until(lambda: worker.cpu_times().user > 0.5)
    command.send_signal(sign)
    assert command.wait(10) == 130
    assert not worker.is_running()


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows a child's open files")
def test_the_sieve_leaves_no_file(start):
    command = start(*shlex.split(SIEVING))

    def sieve_files():
        workers = psutil.Process(command.pid).children()
        return [file.path for worker in workers for file in worker.open_files() if "siqs" in file.path]

    (path,) = wait_until(sieve_files)
    command.send_signal(signal.SIGINT)
    assert command.wait(10) == 130
    assert glob.glob(path) == []


@pytest.mark.slow
def test_running_out_of_memory_is_undecided(cli):
    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))

    done = cli("preimages", "x[i-1]+x[i]+x[i+1]", "--states", P, "(0,1,)^5000000", status=3, preexec_fn=capped)
    assert (done.stdout, "memory" in done.stderr) == ("", True)


def test_the_caller_outlives_an_abort():
    with pytest.raises(UndecidedError, match="ended with status"):
        isolated(True, abort, deadline=Deadline())


def test_a_step_has_its_own_limit():
    with pytest.raises(UndecidedError, match="spinning"):
        isolated(True, spin, 0.2, deadline=Deadline())


def test_small_algebra_starts_no_process(monkeypatch):
    monkeypatch.setattr(child, "call", None)
    assert verify("x0 + x100 + x255", 10**18 + 1).engine == "algebra"
    assert spectrum("x0 + x19 + x28").divisors == (2**28 - 1,)
    assert measure("x ^ rotr(x,19) ^ rotr(x,28)", 64, only="order").order == 64


def test_a_child_gives_the_same_answers(monkeypatch):
    cases = [
        ("x0 + x19 + x28", 2**28 - 1, "periodic"),
        ("x0 + x19 + x28", 1000, "null"),
        ("x0 + x19 + x28", 64, "periodic"),
    ]
    here = [verify(text, n, boundary=boundary) for text, n, boundary in cases]
    monkeypatch.setattr(sizing, "_MOST_TERMS", 0)
    assert decide.is_large(1, 2)
    assert [verify(text, n, boundary=boundary) for text, n, boundary in cases] == here


def test_a_large_modulus_counts_in_the_cost():
    assert "give --only" in measure("x[i-1]+3*x[i]+5*x[i+1]", 6007, states=P).reasons["cycles"]


@pytest.mark.parametrize(
    ("text", "n", "boundary", "evidence"),
    [
        ("x[i] + x[i+40]", 1000, "null", "each cell follows from its output and the cells on one side"),
        ("x[i-40] + x[i+40]", 1040, "null", "inverse of the boundary's conditions checked by multiplying"),
        ("x[i] + x[i+19] + x[i+41]", 1024, "periodic", "inverse checked by multiplying"),
        ("x[i] + x[i+40]", 50, "null", "inverse checked on random rows"),
        (
            "x[i] + 2*x[i+19] + 2*x[i+41] mod 6",
            1001,
            "periodic",
            "mod 2, the rule only moves and scales the cells; mod 3, inverse checked by multiplying",
        ),
    ],
)
def test_evidence_names_the_check_that_ran(text, n, boundary, evidence):
    assert verify(text, n, boundary=boundary, engine="algebra").to_json()["evidence"] == evidence
