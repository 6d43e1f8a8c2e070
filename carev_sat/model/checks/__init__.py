"""The checks of evidence, by the plain step. They share no code with the engines."""
