"""The upper bound of a mix of placements, by branch and bound over boxes of attacks."""
