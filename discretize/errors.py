"""The error for anything that the user can put right."""


class InputError(ValueError):
    """A network, file, strategy or option is unusable.

    The message names the cause. It is a `ValueError`, and the commands print it and exit with status 2.

    Examples
    --------
    >>> import lpgame
    >>> try:
    ...     lpgame.Network.from_arcs([("a", "b", -1)])
    ... except lpgame.InputError as error:
    ...     print(error)
    arc 0 (a - b) has a negative length: -1.0
    """
