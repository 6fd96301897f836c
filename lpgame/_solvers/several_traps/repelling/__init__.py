"""Defenders whose traps repel each other: trained on, and proven by, one branch and bound."""
