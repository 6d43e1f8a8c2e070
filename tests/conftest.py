import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import chdir

import pytest
from hypothesis import HealthCheck, settings

from carev_sat.cli.main import execute
from carev_sat.cli.terminal import note_once

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=200, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# A background job ignores Ctrl-C, and would pass that on to the processes that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

COMMAND = [sys.executable, "-m", "carev_sat"]
# How a message names an option for Python. The command shows this if a message was made a string too soon.
_KEYWORDS = "form|to|n|states|width|left|boundary|engine|rounds|update|strategy|fix|only|strip|timeout|proof|checkpoint"
PYTHONS_WORDING = re.compile(rf'`({_KEYWORDS})`|(?<![\w-])({_KEYWORDS})=(\\?"|\d)|\b[a-z_]+=(True|False)')


class Done(subprocess.CompletedProcess):
    @property
    def objects(self):
        return [json.loads(line) for line in self.stdout.splitlines()]


@pytest.fixture
def cli(tmp_path, capfd, monkeypatch):
    """Runs the command in a scratch folder, and checks its exit status.

    Given any option of `subprocess.run` but `input`, it runs as a process of its own.
    """

    def in_this_process(arguments, given):
        (stdin := tmp_path.with_suffix(".stdin")).write_text(given or "", encoding="utf-8")
        note_once.cache_clear()
        capfd.readouterr()
        with chdir(tmp_path), monkeypatch.context() as patch, open(stdin) as source:
            patch.setattr(sys, "stdin", source)
            return Done(arguments, execute(arguments), *capfd.readouterr())

    def run(*arguments, status=0, input=None, **options):
        arguments = list(map(str, arguments))
        if options:
            streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "input": input, "timeout": 300}
            done = subprocess.run([*COMMAND, *arguments], encoding="utf-8", cwd=tmp_path, **streams | options)
            done = Done(arguments, done.returncode, done.stdout, done.stderr)
        else:
            done = in_this_process(arguments, input)
        assert done.returncode in (status if isinstance(status, tuple) else (status,)), done.stderr
        assert "Traceback" not in (done.stderr or "")
        # DOT has attributes of its own, such as width=0.
        results = "" if "digraph" in (done.stdout or "") else done.stdout
        assert not PYTHONS_WORDING.search(f"{results}{done.stderr}")
        return done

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
