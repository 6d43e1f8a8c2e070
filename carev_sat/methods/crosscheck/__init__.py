"""Drawing the random cases of `crosscheck`."""
