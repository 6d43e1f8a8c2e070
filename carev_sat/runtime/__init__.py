"""Errors, limits, deadlines, seeds, threads, and writing files safely."""
