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
