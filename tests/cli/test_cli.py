"""What all commands share: refusals, signals, pipes and terminals."""

import os
import pty
import resource
import shlex
import signal
import subprocess
from contextlib import suppress

import psutil
import pytest

import carev_sat
from carev_sat.cli.main import COMMANDS
from tests.conftest import COMMAND, wait_until

REFUSED = {
    "verify 45 -n 0": "at least 1",
    "verify 45": "-n",
    "verify -n 5": "give a rule",
    "verify 45 -n 5 --states 1000": "states",
    "verify 45 -n 5 --width 64": "width",
    "verify 45 -n 5 --width 10 --engine tree": "limit of 256",
    "verify 45 -n 1e999999999": "limit",
    "verify 45 -n 1..10^9": "spectrum",
    "verify --formula 9**9**9 -n 5": "exponent",
    "verify 45 -n 10^9 --engine sat": "use the tree",
    "verify 45 -n 100 --engine brute": "brute force",
    "verify 45 -n 5 --timeout nan": "timeout",
    "verify 45 -n 5 --solver glucose4": "--engine sat",
    "verify 45 -n 5 --engine sat --solver best": "choose from",
    "verify 45 -n 5 --proof p": "--engine sat",
    "verify 45 -n 5 --csv --json": "together",
    "verify 45 -n 5 --boundary fixed:0,2": "too large",
    "verify 45 --formula x -n 5": "in place of RULE",
    "verify --cells 45 --totalistic 3": "together",
    "verify --totalistic 16 -n 5": "totalistic",
    "verify 45 --file rules -n 5": "together",
    "verify --file missing -n 5": "cannot read",
    "verify --file long -n 5": "longer than the limit",
    "verify @long -n 5": "longer than the limit",
    "verify 45 --sizes 5": "No such option",
    "cnf 45 -n 10^9": "use the tree",
    "cnf 45 -n 5 -o missing/f": "cannot write",
    "spectrum --cells 45,90": "one rule",
    "spectrum 45 --up-to 1e30": "--up-to",
    "generate --states 1000 -n 5": "states",
    "generate --states 17 -n 5": "limit",
    "generate -n 5 --all --count 2": "together",
    "census --states 4 -n 25": "--sample",
    "census --states 3": "--all-sizes",
    "census -n 5 --seed 1": "--sample",
    "census -n 5 -o c --checkpoint c": "overwrite",
    "crosscheck --states 1000": "states",
    "run 30 -n 10^12": "limited",
    "run 30 012": "position 3",
    "run 30 010 --steps 99999999999": "steps",
    "preimages 30": "configuration",
    "invert --cells 15,51": "run --backward",
    "draw tree 45 -o t.bmp": "choose from",
    "draw debruijn 45 --steps 3": "takes no steps",
    "draw spacetime 30 -n 10^6 -o s.png": "up to",
    "draw states 30 -n 10^9": "limit",
    "verify x0+x4097 -n 5": "limit of 4,096",
    "verify x^rotl(x,99999999999) -n 5": "limit of 4,096",
    "verify x0+x1 --states 2^64+1 -n 5": "limit of 2^64",
    f"verify *{'0' * 5000} -n 5": "limit of 15",
    "verify x0+x19*(x28+1) -n 10^9": "limit of 40,000,000 literals",
    "cnf x0+x19*(x28+1) -n 10^9": "limit of 40,000,000 literals",
    "verify rotl(x,1)^shr(x,3) -n 10^9": "limit of 65,536",
    "verify 0x6 --as mask -n 10^9": "limit of 1,000,000",
    "generate --cells-from 90,150 -n 10^9": "limit of 10,000",
    "spectrum x0+x19*x28": "limit of 4,096",
    f"verify --formula {'(' * 5000}x -n 5": "limit of 50",
    f"verify {'[' * 5000}1 -n 5": "limit of 50",
}
LONG_RUNNING = [
    "verify --formula x+y+z --states 7 -n 61 --engine sat --encoding plain --proof p",
    "verify --formula x+3*y+7*z --states 16 -n 10^18+9..10^18+99 --engine tree",
    "generate --states 12 -n 25 --strategy I --min-sensitivity 0.9 --method composed",
    "generate --states 7 --all-sizes --min-sensitivity 0.99",
    "measure 30 -n 31 --only cycles",
    "measure 30 -n 21 --only nonlinearity",
    "spectrum *00000000000001",
    "verify x[i-4096]+x[i+7]+x[i+4095] --states 3 -n 10^1000",
    "census --width 6 --all-sizes -o list",
    "census --states 4 -n 25 --strategy I --sample 1e12",
    "crosscheck --states 7 --rules 100000 --max-n 50",
    "cnf 45 -n 200000 --encoding pairs -o f",
    "run 210 -n 1000001 --steps 100 --backward",
]


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    resource.setrlimit(resource.RLIMIT_CPU, (10, 10))


@pytest.mark.parametrize("command", REFUSED, ids=lambda command: command[:45])
def test_refusals_under_a_cap(cli, tmp_path, command):
    if "long" in command:
        (tmp_path / "long").write_bytes(b"1" * 10**8)
    done = cli(*shlex.split(command), status=2, preexec_fn=capped, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    (tmp_path / "long").unlink(missing_ok=True)
    assert REFUSED[command] in done.stderr
    assert done.stderr.count("\n") <= 2
    assert (done.stdout, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.slow
@pytest.mark.parametrize("command", LONG_RUNNING, ids=lambda command: command[:28])
def test_ctrl_c_leaves_nothing_behind(start, tmp_path, command):
    process = start(*shlex.split(command))
    watched = psutil.Process(process.pid)
    wait_until(lambda: sum(each.cpu_times().user for each in (watched, *watched.children())) > 2)
    children = watched.children()
    process.send_signal(signal.SIGINT)
    assert process.wait(30) == 130
    assert not psutil.wait_procs(children, 10)[1]
    assert list(tmp_path.iterdir()) == []


def test_undecided_is_exit_3(cli):
    assert cli("verify", 45, "-n", 5, "--timeout", 1e-9, "--json", status=3).objects[0]["reversible"] is None
    for command in (("spectrum", 45), ("census", "-n", 5), ("verify", 45, "-n", "4,5"), ("invert", 15)):
        done = cli(*command, "--timeout", 1e-9, status=3)
        assert "undecided" in done.stdout + done.stderr


def test_a_closed_pipe_is_quiet(start):
    process = start("cnf", 45, "-n", 5000)
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)


def on_a_terminal(command, **environment):
    ours, theirs = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "NO_COLOR": ""} | environment
    process = subprocess.Popen([*COMMAND, *command.split()], stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    shown = b""
    with suppress(OSError):
        while data := os.read(ours, 4096):
            shown += data
    os.close(ours)
    process.wait()
    return shown.decode()


def test_colour_and_progress_only_on_a_terminal(cli):
    assert "\x1b[48;5;" in on_a_terminal("run 30 010")
    assert "^^ ^^" in on_a_terminal("verify 150 -n 6")
    assert "\x1b" not in on_a_terminal("run 30 010", NO_COLOR="1")
    assert "census" in on_a_terminal("census -n 5")
    assert cli("census", "-n", 5).stderr == ""


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_ends_with_an_example_that_runs(cli, name):
    examples = cli(*name.split(), "--help").stdout.partition("Example:")[2].strip().splitlines()
    assert examples
    for example in examples:
        cli(*shlex.split(example)[1:])


def test_version_and_completion(cli):
    assert carev_sat.__version__ in cli("--version").stdout
    asked = {"_CAREV_SAT_COMPLETE": "bash_complete", "COMP_WORDS": "carev-sat verify --eng", "COMP_CWORD": "2"}
    assert cli(env=os.environ | asked).stdout == "plain,--engine\n"


def test_each_command_is_a_public_function():
    assert set(COMMANDS) < set(carev_sat.__all__)
    assert all(callable(getattr(carev_sat, name)) for name in carev_sat.__all__)
