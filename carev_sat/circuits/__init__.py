"""Graphs of gates on cells and on words, their evaluation, and their expansion into polynomials."""
