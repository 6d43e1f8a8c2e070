"""The public functions. Each validates its input, calls engines and checks the evidence."""
