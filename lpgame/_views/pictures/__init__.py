"""A solution as a figure."""
