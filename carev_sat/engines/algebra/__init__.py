"""Affine rules mod d. One is reversible iff its linear part is, mod each prime of d."""
