"""From a map to its text, its description and its JSON. Each kind of map has a writer, which `registry.py` finds."""
