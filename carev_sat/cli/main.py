"""The `carev-sat` command: finding subcommands, and turning errors into exit statuses."""

import gc
import os
import re
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from types import FrameType
from typing import Any, NamedTuple, NoReturn

import click

from carev_sat import __version__
from carev_sat.cli import terminal
from carev_sat.cli.status import Status
from carev_sat.runtime import notices
from carev_sat.runtime.errors import CarevError, ImpossibleError, InputError, UndecidedError

COMMANDS = (
    *("verify", "spectrum", "measure", "generate", "census", "run", "preimages", "invert", "convert", "draw"),
    *("check", "crosscheck", "cnf"),
)
# A landscape such as `-*01`, or a formula such as `-x[i]` or `-2*(x0 + x1)`.
_DASHED_RULE = re.compile(r"-(?=[-01*★])[^=]*[*★][^=]*|-[0-9]*\*?[x(].*", re.DOTALL)
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


class _Ending(NamedTuple):
    """How a command ends, and what it then says on standard error."""

    status: Status
    message: str | None = None


class _Carried(Exception):
    """Carries its cause past click, which would end a closed pipe in exit 1 and take an EOFError for Ctrl-C."""


@contextmanager
def _past_click() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, EOFError, OSError) as error:
        raise _Carried from error


class _Commands(click.Group):
    """Imports only the command that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"carev_sat.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        with _past_click():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _past_click():
            return super().invoke(ctx)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nExample:\n  carev-sat verify 211212112020000020102121201 -n 25",
)
@click.version_option(__version__, prog_name="carev-sat")
def cli() -> None:
    """Decide whether a cellular automaton is reversible, and design rules that are.

    \b
    Exit status: 0 reversible or done, 1 irreversible or proved impossible, 2 bad input,
    3 undecided, 4 a fault of the program, 130 interrupted.
    """


def main() -> NoReturn:
    """Prepare the process, run the command that its arguments name, and exit."""
    _end_on_signals_as_on_ctrl_c()
    # Nothing here uses BLAS, and its threads exit with status 1 if memory is capped.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Kernels have no form in plain Python.
    os.environ.pop("NUMBA_DISABLE_JIT", None)
    # Modules, graphs and trees are many small objects and no garbage, which the collector would scan again and again.
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # Counts can have any number of digits.
    sys.set_int_max_str_digits(0)
    terminal.prepare_streams()
    notices.listeners.append(terminal.note)
    # Do not wait for threads, which may be inside a kernel or compiling one.
    os._exit(execute(sys.argv[1:]))


def execute(arguments: list[str]) -> int:
    """Run a command, and return its exit status."""
    status, message = _run(arguments)
    try:
        sys.stdout.flush()
    except OSError as error:
        # An answer that was not delivered must not end as if it had been. An earlier failure keeps its status.
        if status in (Status.DONE, Status.NO, Status.UNDECIDED):
            status, message = _ending(error)
    if message:
        with suppress(OSError):
            print(message, file=sys.stderr, flush=True)
    return int(status)


def _run(arguments: list[str]) -> _Ending:
    try:
        with terminal.warnings_as_notes():
            arguments = _with_dashed_rules(arguments)
            # On Windows, click would expand the * of a landscape and the ~ of a formula.
            status = cli.main(arguments, "carev-sat", standalone_mode=False, windows_expand_args=False)
    except SystemExit as completion:
        return _Ending(Status.BAD_INPUT if completion.code else Status.DONE)
    except _Carried as carrier:
        return _ending(carrier.__cause__)
    except (Exception, KeyboardInterrupt) as error:
        return _ending(error)
    return _Ending(status or Status.DONE)


def _with_dashed_rules(arguments: list[str]) -> list[str]:
    """A landscape or a formula may start with a dash, which a space in front keeps from being read as an option."""
    return [f" {each}" if _DASHED_RULE.fullmatch(each) else each for each in arguments]


def _ending(error: BaseException | None) -> _Ending:
    match error:
        case click.exceptions.NoArgsIsHelpError():
            return _Ending(Status.BAD_INPUT, error.format_message())
        case click.ClickException():
            context = getattr(error, "ctx", None)
            command = context.command_path if context else "carev-sat"
            return _Ending(Status.BAD_INPUT, f"error: {error.format_message()}\nsee `{command} --help`")
        case KeyboardInterrupt() | click.Abort():
            return _Ending(Status.INTERRUPTED, "interrupted")
        case BrokenPipeError():
            return _Ending(Status.PIPE_CLOSED)
        case CarevError():
            return _ending_of_our_own(error)
        case OSError():
            name = error.filename or "a stream"
            return _Ending(Status.BAD_INPUT, f"error: cannot read or write {name}: {error.strerror or error}")
        case MemoryError():
            return _Ending(Status.UNDECIDED, "undecided: out of memory")
        case ImportError():
            return _Ending(Status.FAULT, f"fault: a library cannot be loaded, so install carev-sat again: {error}")
    import traceback

    trace = "".join(traceback.format_exception(error))
    return _Ending(Status.FAULT, f"{trace}fault: this is a bug in carev-sat; please report it")


def _ending_of_our_own(error: CarevError) -> _Ending:
    text = error.message.for_the_command()
    match error:
        case InputError():
            return _Ending(Status.BAD_INPUT, f"error: {text}")
        case ImpossibleError():
            # This is an answer, so it has no prefix.
            return _Ending(Status.NO, text)
        case UndecidedError():
            return _Ending(Status.UNDECIDED, f"undecided: {text}")
    return _Ending(Status.FAULT, f"fault: {text}")


def _end_on_signals_as_on_ctrl_c() -> None:
    for name in ("SIGTERM", "SIGHUP"):
        # Windows lacks SIGHUP. Under nohup a signal is ignored, and stays so.
        number = getattr(signal, name, None)
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt
