"""Counting and listing reversible rules."""
