"""The cell game of a grid: play, with the box search as a further oracle, and the exact solution."""
