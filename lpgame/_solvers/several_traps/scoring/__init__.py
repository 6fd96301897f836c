"""What scoring any defender needs: a board for it, and good attacks on it."""
