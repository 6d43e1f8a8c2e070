"""Making one local rule of a map, so that `convert` can write it."""
