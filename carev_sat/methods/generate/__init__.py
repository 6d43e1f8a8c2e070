"""Designing reversible rules to order. `scheduling.py` lists the methods, and `sieve.py` checks what they find."""
