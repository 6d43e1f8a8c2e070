"""Maps, lattices and rows, and the checks of evidence. Nothing here reads or writes the text of a rule."""
