"""The process in which solvers run."""

import os
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from carev_sat import FaultError, InputError
from carev_sat.runtime import child
from carev_sat.runtime.deadline import Deadline
from tests.conftest import wait_until

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def no_idle_child(monkeypatch):
    monkeypatch.setattr(child, "_idle", idle := [])
    yield
    for each in idle:
        each.stop()


@pytest.mark.parametrize(
    ("function", "arguments", "error", "cause"),
    [
        ("carev_sat.runtime.limits:table_length", (36, 4), InputError, "1,679,616 entries"),
        ("operator:truediv", (1, 0), FaultError, "failed with ZeroDivisionError"),
    ],
)
def test_an_error_in_the_child_reaches_the_caller(function, arguments, error, cause):
    with pytest.raises(error, match=cause):
        child.call(function, arguments, Deadline(60))


def test_a_child_serves_again_unless_it_has_died():
    first = child.call("os:getpid", (), Deadline())
    assert child.call("os:getpid", (), Deadline()) == first != os.getpid()
    (idle,) = child._idle
    idle.process.kill()
    idle.process.wait()
    assert child.call("os:getpid", (), Deadline()) != first


def test_a_child_outlives_the_thread_that_started_it():
    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(child.call, "os:getpid", (), Deadline()).result()
    assert child.call("os:getpid", (), Deadline(), reuse=False) == first
    wait_until(lambda: not psutil.pid_exists(first))
