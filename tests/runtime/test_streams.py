"""The writer of files, given a stream."""

import json
import os
from concurrent.futures import ThreadPoolExecutor

import pytest

from carev_sat import spectrum
from carev_sat.runtime.output import write_all


def test_a_full_pipe_that_does_not_block_loses_nothing():
    source, sink = os.pipe()
    os.set_blocking(sink, False)
    data = bytes(range(256)) * 8192
    with open(source, "rb") as pipe, ThreadPoolExecutor(1) as pool:
        received = pool.submit(pipe.read)
        try:
            write_all(sink, data)
        finally:
            os.close(sink)
        assert received.result() == data


@pytest.mark.slow
def test_the_file_behind_standard_output_is_added_to_and_not_replaced(cli, tmp_path):
    spectrum(210, certificate=tmp_path / "c.json")
    (tmp_path / "log").write_text("earlier\n")
    with open(tmp_path / "log", "a") as log:
        cli("spectrum", 210, "--certificate", "log", stdout=log)
    assert (tmp_path / "log").read_text().startswith("earlier\n" + (tmp_path / "c.json").read_text())


def test_a_certificate_reaches_the_descriptor_of_a_program_with_no_stdout(monkeypatch, capfd):
    with monkeypatch.context() as patch:
        patch.setattr("sys.stdout", None)
        spectrum(210, certificate="/dev/stdout")
    assert json.loads(capfd.readouterr().out)["format"].startswith("carev-sat")
