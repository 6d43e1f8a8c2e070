"""Laying out DOT with Graphviz, when it is installed."""

import shutil
import subprocess

from carev_sat.runtime.deadline import Deadline
from carev_sat.runtime.errors import FaultError, InputError, UndecidedError
from carev_sat.runtime.messages import option


def render(dot: str, timeout: float | None, format: str) -> bytes:
    if format == "dot":
        return dot.encode()
    program = shutil.which("dot")
    if program is None:
        raise InputError(
            f"{format.upper()} needs Graphviz (apt install graphviz, or brew install graphviz)", mend=".dot does not"
        )
    command = [program, f"-T{format}"]
    if format == "png":
        command.append("-Gdpi=150")
    seconds = Deadline(timeout).timeout
    try:
        done = subprocess.run(command, input=dot.encode(), capture_output=True, timeout=seconds, check=False)
    except subprocess.TimeoutExpired:
        raise UndecidedError("Graphviz ran out of time", mend="draw fewer " + option("--levels")) from None
    if done.returncode:
        raise FaultError(f"Graphviz failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout
