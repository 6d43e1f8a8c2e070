"""The pair graph: two walks through the de Bruijn graph, side by side, with equal outputs.

`decide.py` is the way in. It tries `shortcuts.py`, which finds collisions by the narrow searches of `beams.py`, and
then the exact methods: `ring.py` for a ring of one rule, and `chain.py` for any other lattice. Those work alike on the
graph in Python, of `graph.py` and `components.py`, and on the large one of `compiled.py`.
"""
