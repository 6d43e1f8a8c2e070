"""How a cluster's failures end, with a stand-in for Dask's client."""

import pickle
import sys
from concurrent.futures import CancelledError, Future

import distributed
import pytest

from carev_sat import InputError, UndecidedError, census
from carev_sat.methods.census import cluster

JOB = {"states": 2, "n": 5, "strategy": "I", "sample": 100, "seed": 0}


class OneWorker:
    """Runs each piece here and at once."""

    status = "running"

    def __init__(self, address, **options):
        pass

    def nthreads(self):
        return {"worker": 1}

    def run(self, function, name, workers, on_error):
        return dict.fromkeys(workers, function(name))

    def map(self, function, batch, pure):
        futures = [Future() for _ in batch]
        for future, item in zip(futures, batch, strict=True):
            future.set_result(function(item))
        return futures

    def gather(self, futures):
        return [future.result() for future in futures]


@pytest.fixture
def on_the_stand_in(monkeypatch):
    monkeypatch.setattr(distributed, "Client", OneWorker)
    return lambda: census(**JOB, scheduler="nowhere")


def test_pieces_that_travel_as_bytes_count_as_they_do_here(on_the_stand_in):
    assert on_the_stand_in() == census(**JOB)


def test_a_worker_refuses_a_piece_of_another_release():
    with pytest.raises(InputError, match="install the same release"):
        cluster.run_checked("another release", pickle.dumps((abs, -1)))


@pytest.mark.parametrize(
    ("failure", "ending", "words"),
    [(CancelledError, UndecidedError, "the cluster failed"), (ImportError, InputError, "cannot run the pieces")],
)
def test_a_failure_while_results_are_gathered(on_the_stand_in, monkeypatch, failure, ending, words):
    def gather(*_):
        raise failure

    monkeypatch.setattr(OneWorker, "gather", gather)
    with pytest.raises(ending, match=words):
        on_the_stand_in()


def test_a_lost_connection(on_the_stand_in, monkeypatch):
    monkeypatch.setattr(OneWorker, "status", "closed")
    with pytest.raises(UndecidedError, match="was lost"):
        on_the_stand_in()


def test_with_no_timeout_it_still_gives_up_waiting_for_workers(on_the_stand_in, monkeypatch):
    monkeypatch.setattr(OneWorker, "nthreads", lambda _: {})
    monkeypatch.setattr(OneWorker, "map", lambda *_, pure: [Future()])
    monkeypatch.setattr(cluster, "_WORKERLESS_SECONDS", 0)
    monkeypatch.setattr(cluster, "_LOOK_SECONDS", 0)
    with pytest.raises(UndecidedError, match=r"gave up .* has no workers"):
        on_the_stand_in()


def test_without_dask(on_the_stand_in, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match="needs Dask"):
        on_the_stand_in()
