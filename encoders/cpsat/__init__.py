"""CP-SAT models whose solutions are rule tables.

| File | Its job |
|---|---|
| `table.py` | The unknown table, the paper's Strategies I, II and III, and other demands on its entries |
| `certificates.py` | Constraints under which the table is reversible, or irreversible |
| `solving.py` | Running the solver on such a model |
| `relabelling.py` | A small model of its own, which renames the states of a known table |
"""
