"""The propagating search: all reversible tables of up to 64 entries, found by filling a table entry by entry.

**The idea.** Two entries with one output are an edge of the pair graph, and a rule is irreversible iff that graph
has a certain kind of walk. So the search keeps the graph of the entries filled so far, and asks of every edge that
is *not* there yet whether it would complete such a walk. If so, its two entries must get different outputs. Those
conflicts, and the balance of the outputs, often leave an entry one output or none, long before a table is full.

**What a collision is** depends on the question, which sets the *mode*:

| Mode | Question | A collision is | The search keeps |
|---|---|---|---|
| `ACYCLIC` | Every ring | Any cycle | Which pairs reach which |
| `SHORT_CYCLES` | Every ring below K cells | A cycle shorter than K | The same, with a route between each two |
| `BETWEEN_ENDS` | An open lattice | A walk from end to end | For each pair, the cells where it can be reached |
| `CLOSED_WALKS` | One ring | A closed walk of n edges | The same from the diagonal; and it follows new edges round |

The search never drops a reversible table. Where it cannot follow every walk it lets some others through, and its
callers decide each table again by the kernels of `verify_many`, which share nothing with it.

**Symmetry.** Renaming the outputs never changes a verdict, so outputs are named in the order of their first use.
Relabelling the states and mirroring permute the entries. Each such symmetry is compared with the table as far as both
are filled, and a table with a smaller image is dropped. So one table of each orbit is found, with the orbit's size.

**Pieces.** `explore` stops after a budget of work, and hands back the partial tables that it has not tried. A census
makes its pieces from those, in `census/branches.py`. `generate` takes them in a random order, in
`generate/propagating.py`.

| File | Its part |
|---|---|
| `setup.py` | Builds the job's arrays in Python, and runs the search from a partial table |
| `layout.py` | The named fields of those arrays |
| `orbit_search.py` | Branches, and compares symmetries |
| `propagation.py` | Sets an entry, and every entry that this forces |
| `short_cycles.py` | What a new edge forbids in `SHORT_CYCLES` |
| `implications.py` | What a new edge forbids, in the other modes |
"""
