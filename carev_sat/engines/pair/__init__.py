"""The pair graph: two walks through the de Bruijn graph, side by side, with equal outputs."""
