"""A file for each form in which a map can be written, with its `read`, and for most a `write`."""
