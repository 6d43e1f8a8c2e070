"""Reproduce the four sample tables of Bhattacharjee and Das (arXiv 1502.01187)."""

import csv
import sys
from pathlib import Path

from carev_sat import verify

rows = list(csv.DictReader(Path(__file__).with_suffix(".csv").read_text().splitlines()))
matches = 0
for row in rows:
    verdict = verify(row["rule"], row["n"], engine="tree")
    assert verdict.tree
    size = verdict.tree.nodes, verdict.tree.last_level
    # An irreversible rule's tree ends wherever the search stops, so only its verdict can be compared.
    same_tree = not verdict or size == (int(row["nodes"]), int(row["last_level"]))
    matches += same_tree and verdict.reversible == (row["reversible"] == "yes")
    found = "reversible, {} nodes, last level {}".format(*size) if verdict else "irreversible"
    print(f"{row['table']:<7}{row['rule']:<28}n = {row['n']:<9}{found}")

print(f"{matches} of {len(rows)} rows match the paper")
sys.exit(matches != len(rows))
