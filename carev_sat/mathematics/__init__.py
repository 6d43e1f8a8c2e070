"""Plain mathematics. Each piece stands here once, and imports nothing of ours but `runtime/`.

| With the standard library alone | |
|---|---|
| `digits.py` | Numbers as digits |
| `primes.py` | Small primes and their powers |
| `powers.py` | Powers by squaring, and least periods |
| `elimination.py` | Linear equations mod 2, and mod any number |
| `binary_matrix.py` | The rank, kernel and inverse of a square matrix mod 2 |
| `components.py` | The strong components of a graph |
| `residues.py` | Arithmetic on polynomials that checks python-flint, and so must not use it |

| With python-flint, which is slow to load | |
|---|---|
| `factoring.py` | The primes of large numbers |
| `polynomials.py` | Polynomials in one variable: powers, orders and inverses |
| `polynomial_matrices.py` | Determinants and kernels of matrices of polynomials |
| `recurrences.py` | Linear recurrences, from their terms and back |

Polynomials in many variables are in `circuits/polynomials.py`.
"""
