"""Attackers with a proven guarantee."""
