"""Playing the game on a graph of elements, to find good strategies."""
