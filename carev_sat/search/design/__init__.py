"""Designing reversible rules with CP-SAT."""
