"""The propagating search."""
