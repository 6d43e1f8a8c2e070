"""The kinds of map, one class in each file. `base.py` has the views that they all offer."""
