"""Deciding and undoing one piece of a program by its structure."""
