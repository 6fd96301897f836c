"""`plot`. Importing this does not import matplotlib, so that a file's name can be checked before a solve."""

from typing import TYPE_CHECKING

from lpgame._api.solution import Solution
from lpgame._api.source import as_solution
from lpgame._base.files import PathLike
from lpgame._views.pictures.figures import check_picture_path, save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["check_picture_path", "plot"]


def plot(solution: Solution | PathLike, path: PathLike | None = None) -> "Figure":
    """Draw the defender's density and atoms beside the attacker's likeliest attacks.

    Args:
        solution: A solution, or its file.
        path: Where to write the picture, if anywhere. Its name ends in .png, .svg or .pdf.

    Returns:
        A matplotlib figure, which pyplot does not know of. A notebook displays it.
    """
    if path is not None:
        check_picture_path(path)
    solution = as_solution(solution)
    from lpgame._views.pictures.composition import solution_figure

    figure = solution_figure(solution)
    if path is not None:
        save_figure(figure, path)
    return figure
