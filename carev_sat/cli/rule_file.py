"""Opening the file that `--file` names, with a progress bar."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from carev_sat.cli.options import RuleInput
from carev_sat.cli.terminal import note, progress
from carev_sat.files.rows import Defaults, RuleFile
from carev_sat.files.text import opened
from carev_sat.runtime.errors import InputError


@contextmanager
def rule_file(path: str, given: RuleInput, boundary: str, with_sizes: bool) -> Iterator[RuleFile]:
    if given.arguments or given.forms:
        raise InputError(f"--file and {given.forms[0] if given.forms else 'RULE'} cannot go together")
    defaults = Defaults(given.states, given.width, given.left, boundary)
    defaults.check()
    size = os.path.getsize(path) if os.path.isfile(path) else None
    with progress("rules", size) as report, opened(path, report) as text:
        file = RuleFile(text, defaults, with_sizes)
        if file.is_empty:
            note("the input holds no rules")
        yield file
