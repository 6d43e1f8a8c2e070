"""The kinds of map, one class in each file. `base.py` has what they share, and `views.py` what they may offer."""
