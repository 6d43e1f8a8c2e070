"""The figures that `measure` gives, a file for each method."""
