"""Finding the predecessors of a row, for `preimages` and for running backward. `choosing.py` picks the way."""
