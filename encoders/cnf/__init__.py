"""Two different rows with one image, as CNF. A formula is satisfiable iff the rule is irreversible.

| Encoding | Takes | Beside the two rows, it has variables for | Built on |
|---|---|---|---|
| `plain.py` | Tables | The image | `rows.py`, `variables.py` |
| `pairs.py` | Tables | What the two rows spell side by side | `rows.py`, `variables.py` |
| `circuit.py` | A `netlist.py` | The values of the gates | `binary_gates.py`, `one_hot_gates.py` |

Start with `plain.py`. `dimacs.py` says what all three offer, and writes any of them as text.
"""
