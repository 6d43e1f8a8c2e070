"""The compiled searches that fill a table entry by entry, for `census` and `generate`."""
