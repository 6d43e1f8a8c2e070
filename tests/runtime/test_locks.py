import errno
import os

import pytest

from carev_sat import InputError, census


def test_a_checkpoint_serves_one_census_at_a_time(tmp_path):
    def again(*_):
        with pytest.raises(InputError, match="in use"):
            census(2, 5, checkpoint=tmp_path / "c")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        census(2, 5, checkpoint=tmp_path / "c", progress=again)
    assert census(2, 5, checkpoint=tmp_path / "c").reversible == 16
    assert [path.name for path in tmp_path.iterdir()] == ["c"]


@pytest.mark.parametrize(("number", "goes_on"), [(errno.ENOLCK, True), (errno.EIO, False)])
def test_only_a_file_system_without_locks_is_excused(cli, monkeypatch, number, goes_on):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("fcntl.flock", fail)
    done = cli("census", "-n", 5, "--checkpoint", "c", "--json", status=0 if goes_on else 2)
    assert done.objects[0]["reversible"] == 16 if goes_on else os.strerror(number) in done.stderr
