"""What each part of a method's work adds to its effort, in rough seconds on one core.

Effort is counted and not timed, so that a seed repeats a run. It only shares the time among the methods, so a change
here changes which rule a seed gives, and nothing else. `python -m benchmarks costs` sets it beside the real time.
"""

# The fixed part of an attempt, for the methods that have little else.
AN_ATTEMPT = 1e-3
AN_ATTEMPT_ON_NECKLACES = 3e-3
# For each entry of a table: one pass of numpy over it, and a pass with a few operations.
A_PASS = 1e-8
A_LONGER_PASS = 2e-8
# A construction: one table, and each of its entries; one relabelling that is tried.
A_CONSTRUCTION = 2e-4
A_CONSTRUCTED_ENTRY = 1e-7
A_RELABELLING = 3e-5
# The sieve: one call; reading one entry; one edge of a pair graph; one row that is measured.
A_SIFTING = 2e-4
A_READ_ENTRY = 2e-9
A_PAIR_EDGE = 1e-8
A_MEASURED_ROW = 3e-8
# The quick test of an S-box: one table, and one pair of rows.
AN_SBOX = 1e-5
AN_SBOX_PAIR = 2e-9
# CP-SAT: building a constraint; loading it again; one term of a relabelling's model; checking one entry of a solution.
A_NEW_CONSTRAINT = 1e-5
A_LOADED_CONSTRAINT = 2e-6
A_RELABELLING_TERM = 3e-6
A_CHECKED_ENTRY = 2e-5
# One cell of a list of rules.
A_CELL_OF_A_LIST = 1e-5
