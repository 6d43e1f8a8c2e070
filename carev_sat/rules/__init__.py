"""Maps as users hold them, and the way from whatever a caller gives to an automaton."""
