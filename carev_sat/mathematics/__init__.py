"""Plain mathematics, with no word of automata. Each piece stands here once."""
