"""The command line: options and rendering, a file per command."""
