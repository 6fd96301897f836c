"""Priced windows: a lower bound whose proof is local, and so does not grow hard with the number of traps."""
