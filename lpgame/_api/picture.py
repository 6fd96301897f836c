"""`plot`."""

from typing import TYPE_CHECKING, Any

from lpgame._api.solution import Solution
from lpgame._api.source import as_solution
from lpgame._base.files import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(solution: Solution | PathLike, path: PathLike | None = None) -> "Figure | Any":
    """Draw the defender's density and atoms beside the attacker's likeliest attacks.

    Parameters
    ----------
    solution : Solution, str or path-like
        A solution, or its file.
    path : str or path-like, optional
        Where to write the picture. Its name ends in .png, .svg or .pdf. With .html, the interactive page is
        written instead: one file, which draws placements and scores attacks in a browser.

    Returns
    -------
    matplotlib.figure.Figure
        The picture, which pyplot does not know of. A notebook displays it. For a page it is None.

    Examples
    --------
    >>> import lpgame
    >>> figure = lpgame.plot(lpgame.solve("star:1,1,1"))
    >>> figure.texts[0].get_text()
    'star:1,1,1 with 1 trap'
    """
    return as_solution(solution).plot(path)
