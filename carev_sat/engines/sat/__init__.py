"""The second opinion: a SAT solver, in a process of its own."""
