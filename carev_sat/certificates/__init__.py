"""Certificates: finding their evidence, writing it as JSON or for Coq, and the checker that stands alone."""
