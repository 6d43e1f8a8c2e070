"""A file of a million rules, against Python's `csv` module."""

import csv
from collections.abc import Iterator

from benchmarks.measure import Result, best_seconds, usage
from benchmarks.verifying import strategy_one


def results() -> Iterator[Result]:
    digits = (strategy_one(10**6)[:, ::-1] + ord("0")).tobytes().decode()
    for name, rows in (("tenth.csv", 10**5), ("whole.csv", 10**6)):
        with open(name, "w") as file:
            file.write("rule,n\n")
            file.writelines(f"{digits[start : start + 27]},25\n" for start in range(0, 27 * rows, 27))
    tenth = usage("verify", "--file", "tenth.csv", "--no-witness", "--csv")
    turns = [
        (usage("verify", "--file", "whole.csv", "--no-witness", "--csv"), *best_seconds(_rewrite, repeats=1))
        for _ in range(3)
    ]
    whole, rewriting = map(min, zip(*turns, strict=True))
    yield Result("10^6 rules with `--no-witness`, against `csv` rewriting them", whole.seconds, rewriting, at_most=10)
    yield Result("memory for 10^6 rules, against 10^5", whole.megabytes, tenth.megabytes, "MB", at_most=1.05)


def _rewrite() -> None:
    with open("whole.csv", newline="") as source, open("copy.csv", "w", newline="") as copy:
        csv.writer(copy).writerows(csv.reader(source))
