"""Ways to decide reversibility: one question in, one answer out."""
