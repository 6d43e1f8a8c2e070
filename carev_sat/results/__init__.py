"""Frozen answers, their text and their JSON."""
