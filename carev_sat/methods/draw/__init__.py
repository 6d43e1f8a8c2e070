"""Figures: graphs as DOT, and plots through matplotlib."""
