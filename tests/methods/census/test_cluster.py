"""A census on a real Dask scheduler and workers, all on loopback."""

import json
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress

import pytest
from distributed import Client

from carev_sat import InputError, UndecidedError, census
from tests.conftest import wait_until

LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", "s.json")
SAMPLE = {"states": 3, "n": 25, "strategy": "I", "sample": 4 * 10**6, "seed": 0}
WITHOUT_US = "sys.modules['carev_sat'] = None"
OTHER_RELEASE = "import carev_sat; carev_sat.__version__ = '9.9.9'"
OTHER_PIECES = "from carev_sat.methods.census import cluster; cluster.PIECES_FORMAT = 77"


class Cluster:
    def __init__(self, start, folder):
        self.start = start
        self.scheduler = self.run("scheduler", WITHOUT_US, "--port", 0)
        wait_until(lambda: (folder / "s.json").exists() and (folder / "s.json").read_text().endswith("}"))
        self.address, self.workers = json.loads((folder / "s.json").read_text())["address"], []

    def run(self, role, setup, *options):
        code = f"import sys; {setup}; from distributed.cli.dask_{role} import main; main()"
        return self.start(
            *LOCAL, *options, program=[sys.executable, "-c", code], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )

    def add(self, *setups):
        self.workers += [self.run("worker", setup, "--no-nanny", "--nthreads", 1) for setup in setups]
        with Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(len(self.workers), timeout=120)


@pytest.fixture
def cluster(start, tmp_path):
    return Cluster(start, tmp_path)


def slow_link(address):
    """A proxy on loopback that delays each direction by 60 ms."""
    listener = socket.create_server(("127.0.0.1", 0))

    def relay(source, target):
        with suppress(OSError), source:
            while data := source.recv(2**20):
                time.sleep(0.06)
                target.sendall(data)

    def serve():
        with suppress(OSError):
            while near := listener.accept()[0]:
                far = socket.create_connection(("127.0.0.1", int(address.rpartition(":")[2])))
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=relay, args=ends, daemon=True).start()

    threading.Thread(target=serve, daemon=True).start()
    return listener


@pytest.mark.slow
def test_a_slow_link_and_a_lost_worker(cluster, tmp_path):
    cluster.add("pass", "pass")
    with slow_link(cluster.address) as link:
        address = f"tcp://127.0.0.1:{link.getsockname()[1]}"
        assert census(3, 24, strategy="I", scheduler=address, timeout=200).reversible == 312
    result = census(
        **SAMPLE,
        output=tmp_path / "a",
        scheduler=cluster.address,
        progress=lambda *_: cluster.workers[0].kill(),
        timeout=200,
    )
    assert (cluster.workers[0].wait(5), cluster.workers[1].poll()) == (-signal.SIGKILL, None)
    assert result == census(**SAMPLE, output=tmp_path / "b")
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


@pytest.mark.slow
def test_no_workers_and_wrong_ones(cluster):
    with pytest.raises(UndecidedError, match="no workers"):
        census(**SAMPLE, scheduler=cluster.address, timeout=3)
    for setup, named in ((OTHER_RELEASE, "9.9.9"), (OTHER_PIECES, "format 77"), (WITHOUT_US, "lacks")):
        cluster.add(setup)
        with pytest.raises(InputError, match=named):
            census(**SAMPLE, scheduler=cluster.address, timeout=100)
        cluster.workers.pop().kill()
        with Client(cluster.address, set_as_default=False) as client:
            wait_until(lambda client=client: not client.nthreads())


@pytest.mark.slow
def test_a_wrong_worker_that_joins_late(cluster, monkeypatch):
    from carev_sat.methods.census.cluster import _Cluster

    # Only the check inside each piece is left to catch it.
    monkeypatch.setattr(_Cluster, "_check_releases", lambda *_: None)
    threading.Timer(0.5, cluster.run, ["worker", OTHER_RELEASE, "--no-nanny"]).start()
    with pytest.raises(InputError, match=r"9\.9\.9"):
        census(**SAMPLE, scheduler=cluster.address, timeout=100)


@pytest.mark.slow
def test_a_scheduler_that_dies_gets_one_line(cluster, start, tmp_path):
    cluster.add("pass")
    command = start(
        "census", "--states", 3, "-n", 25, "--sample", "1e10", "--scheduler", cluster.address, "--checkpoint", "c"
    )
    # The checkpoint is first written before the scheduler is reached, and changes once a piece has come back.
    wait_until(lambda: (tmp_path / "c").exists())
    at_the_start = (tmp_path / "c").read_bytes()
    wait_until(lambda: (tmp_path / "c").read_bytes() != at_the_start)
    cluster.scheduler.kill()
    error = command.communicate(timeout=100)[1]
    assert command.returncode == 3
    assert "Traceback" not in error
    assert error.splitlines()[-1].startswith("undecided:")


def test_no_scheduler():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot reach"):
            census(**SAMPLE, scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}", timeout=3)
