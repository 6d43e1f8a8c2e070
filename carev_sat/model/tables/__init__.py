"""What a table satisfies, and which tables are alike."""
