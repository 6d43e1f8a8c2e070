"""What work takes, in seconds on one core. The choice of an engine, or of a method of `measure`, rests on these.

They need only be right to a factor of a few: a wrong one makes an answer slow, and never wrong.
`python -m benchmarks costs` sets the estimates that they give beside the time that the work really takes.
"""

# Importing a library. For numba this includes loading a kernel from its cache.
LOADING_FLINT = 0.06
LOADING_NUMPY = 0.1
LOADING_NUMBA = 0.6
# Work that is over at once. These only rank the quickest methods among themselves.
A_DEDUCTION = 0.001
A_SMALL_COUNT = 0.002
A_SMALL_TREE = 0.01

# The pair graph, for each of its edges.
A_PAIR_EDGE_IN_PYTHON = 5e-7
A_PAIR_EDGE_IN_A_KERNEL = 1.5e-8
# Listing all rows with numpy, for each row and each wire of the circuit. Brute force must also find a repeat.
A_LISTED_WIRE = 1e-9
A_WIRE_BY_BRUTE_FORCE = 5e-9
# Building and loading a SAT formula, for each literal.
A_LITERAL = 1e-6

# Elimination: setting up one cell's equation, and one step along the band. A verdict also solves for random rows.
AN_EQUATION = 2e-5
AN_ELIMINATION_STEP = 3e-7
AN_EQUATION_WITH_ITS_CHECK = 3e-5
# The cycles of an affine map: times n² on a ring of one rule, and times n³ from its matrix.
RING_CYCLES = 1e-7
MATRIX_CYCLES = 5e-9

# Following the graph of rows, for each row or each necklace; and the normal form, for each row.
A_ROW = 8e-8
A_NECKLACE = 3e-7
A_ROW_OF_THE_NORMAL_FORM = 5e-8
# One row in one direction of an S-box's table of differences.
AN_SBOX_STEP = 1.2e-9
# Counting walks: adding along one edge, and each byte of the count that is added.
A_WALKED_EDGE = 1e-7
A_BYTE_OF_A_COUNT = 5e-10

# A census by backtracking, at 3 states and width 3: trying one output; deciding a table on a ring, or with open
# ends; and listing a rule or finding its spectrum.
A_BACKTRACKING_STEP = 3e-7
A_TABLE_ON_A_RING = 1e-6
A_TABLE_WITH_OPEN_ENDS = 5e-6
A_RULE_REPORTED = 3e-4
# One unit of the work that the propagating search counts.
A_UNIT_OF_PROPAGATION = 2e-8
