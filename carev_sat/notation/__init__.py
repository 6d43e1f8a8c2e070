"""From text to a map, by the one door in `reading.py`, and back by the writers in `writers/`."""
