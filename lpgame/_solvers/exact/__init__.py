"""The search for a value in fractions, with strategies that are short enough to print."""
