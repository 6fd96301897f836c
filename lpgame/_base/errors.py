"""What the command line must recognise without loading a solver."""


class FailedCheckError(RuntimeError):
    """A result failed a check of lpgame's own."""
