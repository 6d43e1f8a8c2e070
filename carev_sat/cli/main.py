"""The `carev-sat` command: finding subcommands, and turning errors into exit statuses."""

import io
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from types import FrameType
from typing import Any, NoReturn

import click

from carev_sat import __version__
from carev_sat.cli.status import Status
from carev_sat.runtime.errors import CarevError, ImpossibleError, InputError, UndecidedError

COMMANDS = ("verify", "spectrum", "generate", "census", "run", "preimages", "invert", "draw", "crosscheck", "cnf")


class _Commands(click.Group):
    """Imports only the command that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"carev_sat.cli.{cmd_name}").command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        # Caught here, because click would turn both into exit 1, which means irreversible.
        try:
            status = super().invoke(ctx)
            sys.stdout.flush()
        except KeyboardInterrupt:
            _leave(Status.INTERRUPTED, "interrupted")
        except BrokenPipeError:
            _leave(Status.PIPE_CLOSED)
        return status


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="\b\nExample:\n  carev-sat verify 211212112020000020102121201 -n 25",
)
@click.version_option(__version__, prog_name="carev-sat")
def cli() -> None:
    """Decide whether a one-dimensional cellular automaton is reversible, and design rules that are.

    \b
    Exit status: 0 reversible or done, 1 irreversible or proved impossible, 2 bad input,
    3 undecided, 4 a fault of the program, 130 interrupted.
    """


def main() -> NoReturn:
    signal.signal(signal.SIGTERM, _interrupt)
    # Counts of predecessors can have any number of digits.
    sys.set_int_max_str_digits(0)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Commands flush where it matters; a system call for each of a million rows would double their time.
        sys.stdout.reconfigure(errors="backslashreplace", write_through=False, line_buffering=sys.stdout.isatty())
    try:
        sys.exit(cli.main(prog_name="carev-sat", standalone_mode=False) or Status.DONE)
    except click.exceptions.NoArgsIsHelpError as error:
        _leave(Status.BAD_INPUT, error.format_message())
    except click.ClickException as error:
        context = getattr(error, "ctx", None)
        _leave(
            Status.BAD_INPUT,
            f"error: {error.format_message()}\nsee `{context.command_path if context else 'carev-sat'} --help`",
        )
    except (KeyboardInterrupt, click.Abort):
        _leave(Status.INTERRUPTED, "interrupted")
    except InputError as error:
        _leave(Status.BAD_INPUT, f"error: {error}")
    except OSError as error:
        _leave(Status.BAD_INPUT, f"error: cannot read or write: {error.strerror or error}")
    except ImpossibleError as error:
        _leave(Status.NO, str(error))
    except (UndecidedError, MemoryError) as error:
        _leave(Status.UNDECIDED, f"undecided: {error if isinstance(error, UndecidedError) else 'out of memory'}")
    except CarevError as error:
        _leave(Status.FAULT, f"fault: {error}")
    except Exception:
        import traceback

        _leave(Status.FAULT, f"{traceback.format_exc()}fault: this is a bug in carev-sat; please report it")


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt


def _leave(status: Status, message: str | None = None) -> NoReturn:
    """Exit without waiting for threads, which may be inside a kernel or compiling one."""
    with suppress(OSError):
        sys.stdout.flush()
    if message:
        with suppress(OSError):
            click.echo(message, err=True)
    os._exit(status)
