"""A census that is stopped, in any way, and run again."""

import json
import resource
import shutil
import signal
from dataclasses import replace

import pytest

from carev_sat import InputError, census
from carev_sat.methods.census import checkpoint
from carev_sat.methods.census.job import Job, Tally
from carev_sat.rules.placing import wiring_for
from tests.conftest import wait_until
from tests.oracle import ROOT

SAMPLE = ("census", "--states", 3, "--strategy", "I", "-n", 25, "--sample", "2e7", "--seed", 0, "--json")
SAVED = ("-o", "list", "--checkpoint", "c")


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    path = tmp_path_factory.mktemp("census") / "list"
    return census(3, 25, strategy="I", sample=2 * 10**7, seed=0, output=path).reversible, path.read_text()


def pieces_done(tmp_path):
    return json.loads((tmp_path / "c").read_text())["done"] if (tmp_path / "c").exists() else 0


def stopped_part_way(**options):
    def stop(done, total):
        if done > total // 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        census(progress=stop, **options)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.slow
def test_resuming_after_a_signal(cli, start, tmp_path, unbroken, how):
    process = start(*SAMPLE, *SAVED, "--jobs", 1)
    wait_until(lambda: pieces_done(tmp_path))
    process.send_signal(how)
    assert process.wait() == (130 if how == signal.SIGINT else -how)
    assert {path.name for path in tmp_path.glob("list*")} == set()
    with open(tmp_path / "c.rules", "a") as torn:
        torn.write("0120")
    assert (cli(*SAMPLE, *SAVED).objects[0]["reversible"], (tmp_path / "list").read_text()) == unbroken


@pytest.mark.slow
def test_resuming_after_a_full_disk(cli, tmp_path, unbroken):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    assert "cannot write" in cli(*SAMPLE, *SAVED, status=2, preexec_fn=limit_files).stderr
    assert pieces_done(tmp_path)
    assert (cli(*SAMPLE, *SAVED).objects[0]["reversible"], (tmp_path / "list").read_text()) == unbroken


def test_a_sample_without_a_seed_resumes_with_the_stored_one(tmp_path):
    options = {"states": 3, "n": 25, "strategy": "II", "sample": 10**6}
    stopped_part_way(checkpoint=tmp_path / "c", **options)
    resumed = census(checkpoint=tmp_path / "c", **options)
    assert resumed == census(seed=resumed.seed, **options)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("search", {"states": 3, "n": 24, "strategy": "I", "by_spectrum": True, "inequivalent": True}),
        ("sample", {"states": 3, "n": 24, "strategy": "II", "sample": 500_000, "seed": 0}),
    ],
)
def test_format_1_resumes(tmp_path, name, options):
    for ending in ("", ".rules"):
        shutil.copy(ROOT / f"tests/data/checkpoint_v1_{name}.json{ending}", tmp_path / f"c{ending}")
    reports = []
    resumed = census(
        output=tmp_path / "a", checkpoint=tmp_path / "c", progress=lambda done, _: reports.append(done), **options
    )
    assert reports[0] > 1
    assert resumed == census(output=tmp_path / "b", **options)
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text()


@pytest.mark.parametrize(
    ("file", "change", "n", "cause"),
    [
        ("c", lambda text: text, 24, "another job"),
        ("c", lambda text: text[:-20], 25, "damaged"),
        ("c", lambda text: "", 25, "damaged"),
        ("c", lambda text: text.replace('"rules": ', '"rules": 1'), 25, "damaged"),
        ("c", lambda text: text.replace('"version": 2', '"version": 4'), 25, "version"),
        ("c", lambda text: text.replace('"version": 2', '"version": 3'), 25, "damaged"),
        ("c.rules", lambda text: text[:-5], 25, "does not match"),
        ("c.rules", lambda text: text.replace("1", "2", 1), 25, "does not match"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left(tmp_path, file, change, n, cause):
    options = {"states": 3, "strategy": "I", "output": tmp_path / "list", "checkpoint": tmp_path / "c"}
    stopped_part_way(n=25, **options)
    (tmp_path / file).write_text(change((tmp_path / file).read_text()))
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=cause):
        census(n=n, **options)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("change", [{"cut": 0}, {"done": -1}, {"listed_bytes": -1}, {"tally": Tally(-1)}], ids=str)
def test_the_loader_refuses_values_out_of_range(tmp_path, change):
    job = Job(wiring_for(5, 2, 3, None, "periodic"), "any")
    checkpoint.save(tmp_path / "c", job, replace(checkpoint.Progress(1, ""), **change))
    with pytest.raises(InputError, match="damaged"):
        checkpoint.load(tmp_path / "c")
