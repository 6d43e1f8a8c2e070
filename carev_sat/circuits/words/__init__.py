"""Programs on words: their graphs of operations, their pieces, and their bits."""
