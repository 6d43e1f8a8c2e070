"""CP-SAT models whose solutions are rule tables."""
