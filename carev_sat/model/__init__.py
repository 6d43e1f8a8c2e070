"""Rules, lattices and results. Imports only the standard library."""
