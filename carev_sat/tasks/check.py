"""Checking a certificate."""

import os
import sys

from carev_sat.certificates import checker
from carev_sat.results.checked_claim import CheckedClaim
from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import InputError, quoted
from carev_sat.runtime.output import FilePath, file_errors


def check(certificate: FilePath, *, timeout: float | None = None) -> CheckedClaim:
    """Check a certificate, by the same file that a referee can run alone.

    Args:
        certificate: The path of a JSON file that `verify` or `spectrum` wrote, or `"-"` for standard input.
        timeout: The most seconds to spend.

    Returns:
        The claim in words, and whether it holds.

    Raises:
        InputError: The file cannot be read, or is no certificate.
        UndecidedError: Time ran out.

    Examples:
        >>> from carev_sat import check, spectrum
        >>> _ = spectrum(210, certificate="chi.json")
        >>> print(check("chi.json"))
        holds: the rule 11010010 (2 states, width 3, left 1) on a ring is reversible iff n is no multiple of 2
    """
    deadline = Deadline(timeout)
    if not isinstance(certificate, str | os.PathLike):
        raise InputError(f"give the path of a certificate, not {type(certificate).__name__}")
    name = os.fspath(certificate)
    data = _read(name)
    try:
        claim, gap = checker.check(data, checker.Work(deadline.check))
    except checker.NotACertificate as error:
        mend = ""
        if name.lower().endswith(".v"):
            mend = "a file for Coq is checked by coqc"
        raise InputError(f"{quoted(name, 200)} is no certificate: {error}", mend=mend) from None
    return CheckedClaim(gap is None, claim, gap)


def _read(name: str) -> bytes:
    """At most one byte more than the checker takes, which is enough for it to refuse a longer file."""
    with file_errors(name, "read"):
        if name == "-":
            with open(sys.stdin.fileno(), "rb", closefd=False) as stream:
                return stream.read(checker.MAX_BYTES + 1)
        with open(name, "rb") as file:
            return file.read(checker.MAX_BYTES + 1)
