"""Rules written as arithmetic mod d. The text is parsed here, and never evaluated as Python."""
