"""Plans whose marginal is even: never worse than uniform traps, at any size."""
