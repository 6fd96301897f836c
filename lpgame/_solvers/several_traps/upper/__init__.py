"""Proven limits on what a defender concedes."""
