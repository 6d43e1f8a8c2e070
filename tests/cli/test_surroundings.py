"""Streams, disks, processes and settings must never lose or spoil an answer."""

import os
import resource
import signal
import subprocess
import sys
import threading

import dratify
import psutil
import pytest

from carev_sat import InputError, census, cnf, preimages
from carev_sat.engines.sat import worker
from carev_sat.engines.sat.formula import encode
from carev_sat.rules.placing import automaton_of
from carev_sat.runtime.output import writing
from tests.conftest import wait_until
from tests.oracle import PAPER_RULE

PROVE = ("verify", 45, "-n", 15, "--engine", "sat", "--proof")
HARD = "carev_sat.verify('x+y+z', 61, states=7, engine='sat', encoding='plain', timeout={})"


@pytest.fixture
def shell(tmp_path):
    def run(line, status=0, **environment):
        line = f'set -o pipefail; c() {{ "{sys.executable}" -m carev_sat "$@"; }}; {line}'
        done = subprocess.run(
            ["bash", "-c", line], capture_output=True, text=True, cwd=tmp_path, env=os.environ | environment
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


def is_proof(text):
    result = dratify.check_proof(dratify.parse_dimacs("".join(cnf(45, 15))), text)
    return result.ok and result.reached_empty


@pytest.mark.parametrize("target", ["-", "/dev/stdout", ">(cat) | grep '[0-9]$' | grep -v '[a-ce-z]'"])
def test_a_proof_reaches_a_stream(shell, tmp_path, target):
    assert is_proof(shell(f"c {' '.join(map(str, PROVE))} {target}").stdout)
    assert list(tmp_path.iterdir()) == []


def test_a_proof_logged_in_part_is_a_failure(cli, tmp_path):
    os.mkfifo(tmp_path / "p")
    received = []
    reader = threading.Thread(target=lambda: received.append((tmp_path / "p").read_text()), daemon=True)
    reader.start()
    arguments = ("verify", PAPER_RULE, "-n", 25, "--engine", "sat", "--encoding", "plain", "--proof", "p")
    done = cli(*arguments, status=2, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (8192, 8192)))
    reader.join(10)
    assert ("whole proof" in done.stderr, "written" in done.stderr, received) == (True, False, [""])


def test_a_short_log_gets_no_empty_clause(monkeypatch):
    whole = worker.Solver.get_proof
    monkeypatch.setattr(worker.Solver, "get_proof", lambda solver: whole(solver)[:5])
    with pytest.raises(InputError, match="before the conflict"):
        worker.solve(encode(automaton_of(PAPER_RULE, 13, "periodic"), "plain"), "cadical153", True)


def test_standard_output_is_not_opened_again(shell, tmp_path):
    shell("echo mine > log; c cnf 45 -n 3 -o /dev/stdout >> log; c census -n 5 -o /dev/stdout > both")
    assert (tmp_path / "log").read_text() == "mine\n" + "".join(cnf(45, 3))
    assert "# 16 of 256" in (tmp_path / "both").read_text()
    assert shell("c verify --file both -n 5").stdout.count(" reversible") == 16


@pytest.mark.parametrize(
    "command", ["cnf @in.svg -n 3 -o in.svg", "cnf - -n 3 -o link < in.svg", "draw spectrum --file in.svg -o in.svg"]
)
def test_an_input_is_never_replaced(shell, tmp_path, command):
    assert "an input" in shell(f"echo 45 > in.svg; ln -s in.svg link; c {command}", status=2).stderr
    assert (tmp_path / "in.svg").read_text() == "45\n"


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("verify 45 -n 5 >&-", 2),
        ("verify 45 -n 6 >&-", 2),
        ("verify 45 -n 6 > /dev/full", 2),
        ("verify - -n 5 <&-", 2),
        ("--version >&-", 2),
        ("cnf 45 -n 3 -o /dev/full", 2),
        ("cnf 45 -n 3 -o f >&-", 0),
        ("run 30 010 2>&-", 0),
        ("run 30 010 2> /dev/full", 0),
        ("cnf 45 -n 9000 -o >(head -c 1)", 2),
        ("cnf 45 -n 3 -o new/", 2),
        ("census -n 5 --checkpoint -", 2),
    ],
)
def test_streams_that_fail(shell, line, status):
    shell(f"c {line}", status)


def test_help_into_a_closed_pipe(cli):
    ours, theirs = os.pipe()
    os.close(ours)
    cli("--help", status=141, stdout=theirs)
    os.close(theirs)


def test_replacing_a_file(tmp_path):
    (private := tmp_path / ("n" * 249)).write_text("old")
    private.chmod(0o640)
    with writing(private) as write:
        write(b"new")
        assert [path.stat().st_mode & 0o007 for path in tmp_path.iterdir()] == [0, 0]
    assert (private.read_text(), private.stat().st_mode & 0o777) == ("new", 0o640)
    private.chmod(0o444)
    with pytest.raises(InputError, match="read-only"), writing(private):
        pass


def test_a_hangup_leaves_no_scratch_file(start, tmp_path):
    process = start(
        "cnf", 45, "-n", 200_000, "-o", "f", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)
    )
    wait_until(lambda: list(tmp_path.iterdir()))
    process.send_signal(signal.SIGHUP)
    assert (process.wait(), list(tmp_path.iterdir())) == (130, [])


def busy_solver(process):
    return wait_until(
        lambda: next((each for each in psutil.Process(process.pid).children() if each.cpu_times().user > 0.4), None)
    )


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_solver_ends_with_a_parent_that_ran_it_in_a_thread(start):
    code = f"import carev_sat, threading; threading.Thread(target=lambda: {HARD.format(None)}).start()"
    solver = busy_solver(parent := start(program=[sys.executable, "-c", code]))
    parent.kill()
    wait_until(lambda: has_ended(solver), 10)


@pytest.mark.slow
def test_the_solver_keeps_its_own_deadline(start):
    solver = busy_solver(parent := start(program=[sys.executable, "-c", f"import carev_sat; {HARD.format(4)}"]))
    parent.send_signal(signal.SIGSTOP)
    wait_until(lambda: has_ended(solver), 20)


@pytest.mark.parametrize(
    "failure", ["raise ImportError('no libfoo')", "import os; os.write(2, b'no libfoo'); os._exit(1)"]
)
def test_the_solver_passes_on_its_real_error(shell, tmp_path, failure):
    (tmp_path / "pysat.py").write_text(failure)
    assert "no libfoo" in shell("c verify 45 -n 5 --engine sat", status=4).stderr


def test_pictures_ignore_the_users_settings(shell, tmp_path):
    shell("c draw spectrum 204 150 0 -o plain.png")
    (tmp_path / "matplotlibrc").write_text(
        "image.origin: lower\ntext.usetex: True\nsavefig.facecolor: red\nfont.size: 30\n"
    )
    shell("c draw spectrum 204 150 0 -o styled.png", MPLBACKEND="no_such_backend")
    assert (tmp_path / "plain.png").read_bytes() == (tmp_path / "styled.png").read_bytes()


def test_drawing_leaves_the_callers_settings(shell, tmp_path):
    (tmp_path / "matplotlibrc").write_text("image.origin: lower\n")
    code = "import carev_sat, os; carev_sat.draw('spectrum', 45).render('svg'); from matplotlib import rcParams as r"
    shown = shell(
        f""""{sys.executable}" -c "{code}; print(r['image.origin'], r['backend'], os.environ['MPLBACKEND'])" """,
        MPLBACKEND="pdf",
    )
    assert shown.stdout == "lower pdf pdf\n"


@pytest.mark.slow
def test_a_damaged_or_full_cache_costs_a_recompile(shell, tmp_path):
    code = "from carev_sat.kernels.plan import size_mod as f; import numpy; "
    code += "print(f(numpy.array([47]), 10), len(f.stats.cache_hits))"

    def hits(before=""):
        return shell(f'{before}"{sys.executable}" -c "{code}"', NUMBA_CACHE_DIR=str(tmp_path)).stdout

    # Where coverage is measured, its data file would meet the limit too.
    assert (hits("unset COVERAGE_PROCESS_CONFIG; ulimit -f 1; "), hits()) == ("7 0\n", "7 0\n")
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    assert hits() == "7 0\n"
    data = next(tmp_path.rglob("*.nbc"))
    data.write_bytes(data.read_bytes()[:500] + bytes(900) + data.read_bytes()[1400:])
    assert (hits(), hits()) == ("7 0\n", "7 1\n")


def test_settings_of_numba_and_of_completion(shell):
    assert "16 of 256" in shell("c census -n 25", NUMBA_DISABLE_JIT="1").stdout
    in_python = f'"{sys.executable}" -c "import carev_sat; carev_sat.census(2, 25)" 2>&1 | tail -1'
    assert "NUMBA_DISABLE_JIT turns off" in shell(in_python, status=1, NUMBA_DISABLE_JIT="1").stdout
    shell("c", status=2, _CAREV_SAT_COMPLETE="no_source")


def test_huge_numbers_print():
    for result in (census(16, 2), preimages(0, "(0)^15000", limit=0)):
        assert min(len(str(result)), len(repr(result)), len(result._repr_html_())) > 4300


def test_a_long_quoted_field(cli):
    row = f'cells,note\n"{",".join(["11001100"] * 20_000)}",x\n'
    assert cli("verify", "--file", "-", "--json", input=row).objects[0]["n"] == 20_000


@pytest.mark.parametrize(("timeout", "status"), [("1e7", 0), ("inf", 0), ("-1", 2)])
def test_a_drawings_timeout(cli, monkeypatch, tmp_path, timeout, status):
    (tmp_path / "dot").write_text("#!/bin/sh\ncat\n")
    (tmp_path / "dot").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}:{os.environ['PATH']}")
    cli("draw", "debruijn", 45, "-o", "g.svg", "--timeout", timeout, status=status)


def test_arguments_are_not_expanded_on_windows(cli, monkeypatch):
    from carev_sat.cli import main

    seen = {}
    monkeypatch.setattr(main.cli, "main", lambda *_, **options: seen.update(options))
    cli("verify", "*01")
    assert seen["windows_expand_args"] is False
