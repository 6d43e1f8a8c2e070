"""numba functions over integer arrays. They trust their callers to validate."""
