"""Expression graphs over cells, their evaluation, and their expansion into polynomials."""
