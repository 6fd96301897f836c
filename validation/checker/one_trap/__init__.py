"""The checks for one trap."""
