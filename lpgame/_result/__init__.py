"""A solution as plain data, and its file."""
