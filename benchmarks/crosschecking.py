"""`python -m benchmarks.crosschecking LOG` cross-checks a million cases. It resumes from LOG."""

import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import cycle
from pathlib import Path

from benchmarks.measure import COMMAND
from carev_sat.runtime.threads import job_count

_BOUNDARIES = ("periodic", "null", "periodic", "fixed:1,0", "periodic", "reflective", "periodic", "adiabatic")
# The options, the cases in a run, and the runs. Each run has its own seed.
_ROWS = (
    ("--states 2 --formulas --max-n 8", 2500, 40),
    ("--states 3 --formulas --max-n 4", 1000, 16),
    ("--states 4 --formulas --max-n 3", 500, 8),
    ("--states 2 --max-n 7", 10_000, 24),
    ("--states 2 --width 4 --max-n 7", 10_000, 24),
    ("--states 2 --width 5 --max-n 7", 2500, 8),
    ("--states 3 --width 2 --max-n 5", 10_000, 24),
    ("--states 3 --max-n 5", 5000, 8),
    ("--states 4 --width 2 --max-n 4", 10_000, 8),
    ("--states 5 --width 2 --max-n 4", 2500, 8),
)


def _runs() -> Iterator[str]:
    """The rows take turns, so that an unfinished log has some of each."""
    for seed, boundary in zip(range(max(runs for _, _, runs in _ROWS)), cycle(_BOUNDARIES), strict=False):
        for options, cases, runs in _ROWS:
            if seed < runs:
                yield f"{options} --boundary {boundary} --rules {cases} --seed {seed}"


def _summary(options: str) -> dict[str, object]:
    command = [*COMMAND, "crosscheck", *options.split(), "--timeout", "60", "--json"]
    done = subprocess.run(command, capture_output=True, text=True)
    summary = json.loads(done.stdout.splitlines()[-1]) if done.stdout else {}
    if "cases" not in summary:
        raise RuntimeError(f"crosscheck {options}: {done.stderr}")
    return {"options": options, **summary}


def main(log: Path) -> None:
    log.touch()
    finished = {json.loads(line)["options"] for line in log.read_text().splitlines()}
    # A run often waits for its solver's process, so one more than the cores keeps them busy.
    with ThreadPoolExecutor(job_count(None) + 1) as pool, log.open("a") as file:
        for run in as_completed([pool.submit(_summary, options) for options in _runs() if options not in finished]):
            print(json.dumps(run.result()), file=file, flush=True)
    totals = Counter[str]()
    for summary in map(json.loads, log.read_text().splitlines()):
        totals.update({key: summary[key] for key in ("cases", "reversible", "undecided", "disagreements")})
        totals.update(summary["decided_by"])
    print(*(f"{key}: {count:,}" for key, count in totals.items()), sep="\n")
    sys.exit(bool(totals["disagreements"]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
