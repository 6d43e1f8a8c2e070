"""What an operator means in each language. This is where they differ: in widths, signs, literals and shifts."""
