"""Making the question smaller, to an automaton that is reversible iff the one asked about is."""
