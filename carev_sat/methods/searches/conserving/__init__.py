"""The search for rules that conserve the sum of the states.

**Flows.** A rule conserves the sum on every ring iff f(w) = w's first state + J(w without its first) - J(w without its
last), for a *flow* J on the de Bruijn vertices with J(0…0) = 0. So the search sets q values, and not q·d entries.

**Balance, sum by sum.** A conserving bijection permutes the rows of each sum. So on a ring of at least `width` cells,
as many neighbourhoods of the sum s give the output c as there are vertices of the sum s - c. Each flow that is set
uses up some of that room, which leaves the flows beside it few values. The next to be set is one with the fewest.

**Cycles.** For every size at once, a partial table is dropped as soon as its pair graph has a cycle.

| File | Its part |
|---|---|
| `setup.py` | Builds the arrays in Python, and offers what the propagating search does |
| `flows.py` | The kernel |
"""
