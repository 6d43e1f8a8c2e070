"""Rows of cells: spelled out, in repeated blocks, as a recurrence or as a tiling."""
