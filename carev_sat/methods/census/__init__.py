"""Counting and listing reversible rules.

A census is cut into *pieces*, which do not depend on who runs them, and whose outcomes are added up in order.

| File | Its part |
|---|---|
| `job.py` | What is counted, and the tally |
| `plans.py`, `sizing.py` | Choosing the search, and refusing one that is too large |
| `branches.py` | The pieces of the propagating search, and of the conserving one |
| `pieces.py`, `backtracking.py` | The pieces of the backtracking search, of a sample and of Strategy III |
| `tallying.py` | Deciding and counting the tables that a piece finds |
| `cluster.py` | Running pieces on other machines |
| `committing.py`, `checkpoint.py` | Adding up the outcomes, and keeping them on disk |
"""
