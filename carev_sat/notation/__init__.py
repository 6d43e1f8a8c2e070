"""Text to plain values and back, a file for each form."""
