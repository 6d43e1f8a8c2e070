"""Finding the predecessors of a row, for `preimages` and for running backward.

| File | For |
|---|---|
| `choosing.py` | Picking one of the ways below, and going back through a map of steps |
| `by_tree.py` | Tables |
| `by_tree_in_blocks.py` | Tables, and a row that is too long to write out |
| `by_algebra.py` | Affine maps |
| `by_words.py` | Pieces of programs whose structure tells how to undo them |
| `by_sat.py` | Any other circuit |
| `pulling_back.py` | Turning a collision of one step into one of the whole map |
"""
