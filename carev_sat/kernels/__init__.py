"""numba functions over integer arrays. They trust their callers to validate.

A table has d = `states` outputs and q·d entries, and entry e is the edge of the de Bruijn graph from the vertex e // d
to the vertex e % q. A kernel that takes `stop` gives up soon after `stop[0]` is set, and its result then means nothing.

A Boolean is added as a number only where a branch would often be mispredicted.
"""
