"""Formats with one record on each line, and its fields between blanks."""
