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
    ("--states 2 --formulas", 20_000, 6),
    ("--states 3 --formulas --max-n 6", 7000, 8),
    ("--states 4 --formulas --max-n 5", 1500, 10),
    ("--states 5 --formulas --max-n 4", 1000, 7),
    ("--states 6 --formulas --max-n 4", 500, 6),
    ("--states 2", 10_000, 5),
    ("--states 2 --width 4", 15_000, 13),
    ("--states 2 --width 5", 6000, 15),
    ("--states 2 --width 8 --max-n 11", 100, 5),
    ("--states 3 --width 2 --max-n 8", 13_000, 10),
    ("--states 3 --max-n 7", 13_000, 8),
    ("--states 4 --width 2 --max-n 6", 7000, 20),
    ("--states 4 --max-n 6", 1900, 5),
    ("--states 5 --width 2 --max-n 5", 4000, 20),
)


def _runs() -> Iterator[str]:
    for options, cases, runs in _ROWS:
        for seed, boundary in zip(range(runs), cycle(_BOUNDARIES), strict=False):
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
