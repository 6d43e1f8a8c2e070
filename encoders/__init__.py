"""CNF and CP-SAT models built from plain tables. Internal to carev-sat, and independent of it."""
