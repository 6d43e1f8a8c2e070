"""Waiting for work in another thread."""

from concurrent.futures import Future

import pytest

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.threads import awaited


def test_a_timeout_of_the_work_itself_is_not_waited_out():
    (future := Future()).set_exception(TimeoutError("its own"))
    with pytest.raises(TimeoutError, match="its own"):
        awaited(future, Deadline(5))
