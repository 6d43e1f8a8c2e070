"""The one front end for expressions: tokens, a cursor, ranks and a syntax tree.

Formulas, polynomials and code each add their own spellings and operands to it.
"""
