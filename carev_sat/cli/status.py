"""Exit statuses."""

from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    NO = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    FAULT = 4
    INTERRUPTED = 130
    # What a shell reports for SIGPIPE.
    PIPE_CLOSED = 141


def status_of(reversible: bool | None) -> Status:
    return {True: Status.DONE, False: Status.NO, None: Status.UNDECIDED}[reversible]
