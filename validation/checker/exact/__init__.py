"""The proof that an exact value is the value: both strategies guarantee it, with nothing rounded."""
