"""The searches, which offer a run their bounds."""
