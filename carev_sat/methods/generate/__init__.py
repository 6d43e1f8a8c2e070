"""Designing reversible rules to order.

| File | Its part |
|---|---|
| `reading.py`, `checks.py`, `request.py` | What is asked for, and what is refused before any search |
| `scheduling.py` | The list of methods, and the requests that each suits |
| `turns.py`, `effort.py` | Sharing the time among them |
| `method.py`, `construction.py`, `certified.py` | What the methods have in common |
| `sieve.py` | Checking what they find |
| `equations.py`, `collisions.py` | The linear constraints, and the pair graph of a list |

Each other file is one method.
"""
