"""Two different configurations with one image, as CNF. A formula is satisfiable iff the rule is irreversible."""
