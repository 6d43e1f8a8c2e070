"""Rules, lattices, rows and the plain simulator."""
