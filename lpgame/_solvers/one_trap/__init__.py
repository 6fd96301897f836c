"""The game with one trap: column generation against an exact best response."""
