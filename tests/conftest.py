import json
import os
import shutil
import signal
import subprocess
import sys
import time

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A background job ignores Ctrl-C, and would pass that on to the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

COMMAND = [sys.executable, "-m", "carev_sat"]


class Done(subprocess.CompletedProcess):
    @property
    def objects(self):
        return [json.loads(line) for line in self.stdout.splitlines()]


@pytest.fixture
def cli(tmp_path):
    """Runs the real command in a scratch folder, and checks its exit status."""

    def run(*arguments, status=0, **options):
        command = [*COMMAND, *map(str, arguments)]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=tmp_path, timeout=300, **options)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return Done(command, done.returncode, done.stdout, done.stderr)

    return run


@pytest.fixture
def start(tmp_path):
    """Starts a process, the command by default, and ends it after the test."""
    started = []

    def launch(*arguments, program=COMMAND, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
        started.append(subprocess.Popen([*program, *map(str, arguments)], cwd=tmp_path, text=True, **pipes))
        return started[-1]

    yield launch
    for process in started:
        process.kill()
        process.wait()


def wait_until(condition, seconds=120):
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "the awaited state never came"
        time.sleep(0.02)
    return result


def needs(program):
    """`.ci/run` installs these programs, and there a missing one fails the test."""
    missing = not shutil.which(program) and not os.environ.get("CAREV_REQUIRE_TOOLS")
    return pytest.mark.skipif(missing, reason=f"{program} is not installed")
