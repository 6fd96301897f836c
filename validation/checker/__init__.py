"""Proves a solution's bounds again from its network and strategies, in rational and integer arithmetic."""
