"""`python -m benchmarks.crosschecking LOG` cross-checks a million cases. It resumes from LOG."""

import json
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path

from benchmarks.measure import COMMAND
from carev_sat.runtime.threads import job_count

_RUNS_A_ROW = 10
_BOUNDARIES = ("periodic", "null", "periodic", "fixed:1,0", "periodic", "reflective", "periodic", "adiabatic")
# The options, and thousands of cases.
_ROWS = (
    ("--states 2", 100),
    ("--states 2 --width 4", 150),
    ("--states 2 --width 5", 60),
    ("--states 2 --width 8 --max-n 11", 1),
    ("--states 3 --width 2 --max-n 8", 130),
    ("--states 3 --max-n 7", 130),
    ("--states 4 --width 2 --max-n 6", 70),
    ("--states 4 --max-n 6", 19),
    ("--states 5 --width 2 --max-n 5", 40),
    ("--states 2 --formulas", 200),
    ("--states 3 --formulas --max-n 6", 70),
    ("--states 4 --formulas --max-n 5", 15),
    ("--states 5 --formulas --max-n 4", 10),
    ("--states 6 --formulas --max-n 4", 5),
)


def _runs() -> Iterator[str]:
    for seed, boundary in zip(range(_RUNS_A_ROW), cycle(_BOUNDARIES), strict=False):
        for options, thousands in _ROWS:
            yield f"{options} --boundary {boundary} --rules {1000 * thousands // _RUNS_A_ROW} --seed {seed}"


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
    with ThreadPoolExecutor(job_count(None)) as pool, log.open("a") as file:
        for summary in pool.map(_summary, (options for options in _runs() if options not in finished)):
            print(json.dumps(summary), file=file, flush=True)
    totals = Counter[str]()
    for summary in map(json.loads, log.read_text().splitlines()):
        totals.update({key: summary[key] for key in ("cases", "reversible", "undecided", "disagreements")})
        totals.update(summary["decided_by"])
    print(*(f"{key}: {count:,}" for key, count in totals.items()), sep="\n")
    sys.exit(bool(totals["disagreements"]))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
