"""Networks by name, and from users' files and objects."""
