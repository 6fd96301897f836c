"""The solution that an output is made from."""

import os

from discretize.errors import InputError
from lpgame._files import PathLike
from lpgame._solution import Solution


def as_solution(source: Solution | PathLike) -> Solution:
    """The solution itself, or the one in a file."""
    if isinstance(source, Solution):
        return source
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"give a solution or the name of its file, not {type(source).__name__}")
    return Solution.load(source)


def check_distinct(source: PathLike, *targets: PathLike | None) -> None:
    """Raise if writing one of the `targets` would replace the file that is read, or another of them."""
    taken = {os.path.realpath(source): "the file that is read"} if os.path.isfile(source) else {}
    for target in filter(None, targets):
        path = os.path.realpath(target)
        if path in taken:
            raise InputError(f"cannot write {target}: that would replace {taken[path]}; choose another name")
        if os.path.isfile(path) or not os.path.exists(target):
            taken[path] = "another output"
