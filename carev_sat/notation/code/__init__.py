"""Straight-line code in C, Java, Rust or Python. It is parsed, and never executed."""
