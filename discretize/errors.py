"""The error for anything that the user can put right."""


class InputError(ValueError):
    """A network, file, strategy or option is unusable. The message names the cause."""
