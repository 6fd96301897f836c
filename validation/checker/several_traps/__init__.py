"""The checks for two or more traps."""
