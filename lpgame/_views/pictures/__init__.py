"""A solution as a figure. Only drawing one imports matplotlib."""

from typing import TYPE_CHECKING

from lpgame._base.files import PathLike
from lpgame._result.solution import SolutionData
from lpgame._views.pictures.figures import check_picture_path, save_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_solution(solution: SolutionData, path: PathLike | None = None) -> "Figure":
    """The picture of both strategies, which is written to any `path`."""
    if path is not None:
        check_picture_path(path)
    from lpgame._views.pictures.composition import solution_figure

    figure = solution_figure(solution)
    if path is not None:
        save_figure(figure, path)
    return figure
