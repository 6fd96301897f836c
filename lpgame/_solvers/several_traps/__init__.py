"""The game with two or more traps. `docs/several-traps.md` proves each argument used here."""
