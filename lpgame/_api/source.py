"""The solution that an output is made from."""

import os

from discretize.errors import InputError
from lpgame._api.solution import Solution
from lpgame._base.files import PathLike


def as_solution(source: Solution | PathLike) -> Solution:
    """The solution itself, or the one in a file."""
    if isinstance(source, Solution):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"give a solution or the name of its file, not {type(source).__name__}")
    return Solution.load(source)
