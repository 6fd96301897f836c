"""The public result of a solve: its data, with the ways to show it and to keep it."""

import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from discretize.errors import InputError
from lpgame._base.files import PathLike, read_json, write_atomically
from lpgame._result.solution import SolutionData
from lpgame._result.solution_file import read_solution_record, solution_record
from lpgame._views.page.files import check_plot_path, is_page, save_page
from lpgame._views.pictures import draw_solution
from lpgame._views.summary import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class Solution(SolutionData):
    """An interval that holds the value of the continuous game, with the strategies that prove it.

    Bounds are on the scale of total length 1. Printing a solution gives its summary, and a notebook shows
    its picture too.

    Attributes
    ----------
    network : Network
        The network as it was read. The strategies refer to its arcs and nodes.
    traps : int
        The defender's number of traps.
    lower : float
        `attacker` earns at least this against any placement.
    upper : float
        No attack earns more than this against `defender`.
    status : str
        Why the search ended, such as "converged" or "time_limit". The bounds hold whatever it is.
    attacker : Attacker
        The strategy that proves `lower`.
    defender : Defender
        The strategy that proves `upper`.
    settings : Settings
        The options of the solve.
    lower_argument, upper_argument : str
        The source of each bound, in words.
    exact_lower : Fraction or None
        The attacker's guarantee, where that is exactly a simple fraction.
    estimate : Estimate or None
        A second defender that seems better, but has no proof.
    checks : tuple of Check
        The results of the paper that apply, each compared with the interval.
    cells : int
        The size of the grid, or 0 if none was needed.
    notices : tuple of str
        What the solver assumed or changed.
    versions : dict
        The versions of lpgame, Python and the libraries used.
    seconds : float
        The wall time of the solve.
    hints : dict
        Plain JSON that shortens the proofs of `verify`, which trusts none of it.
    best_attack_found : float or None
        The best payoff that a search found against `defender`. It is no bound: a better attack may exist.
    exact : Exact or None
        The value as a fraction, with both strategies in fractions, where one was proven.
    """

    def __repr__(self) -> str:
        bounds = f"lower={self.lower!r}, upper={self.upper!r}"
        return f"Solution({self.network.name!r}, traps={self.traps}, {bounds}, status={self.status!r})"

    def __str__(self) -> str:
        return summary(self)

    def _repr_html_(self) -> str:
        from lpgame._views.notebook import solution_html

        return solution_html(self)

    def plot(self, path: PathLike | None = None) -> "Figure | Any":
        """Draw both strategies, as `lpgame.plot` does.

        Parameters
        ----------
        path : str or path-like, optional
            Where to write the picture. Its name ends in .png, .svg or .pdf. With .html, the interactive
            page is written instead.

        Returns
        -------
        matplotlib.figure.Figure
            The picture, or None for a page.
        """
        if path is not None:
            check_plot_path(path)
            if is_page(path):
                save_page(self, path)
                return None
        return draw_solution(self, path)

    def save(self, path: PathLike) -> None:
        """Write the solution as JSON. A failure leaves what the file held before.

        Parameters
        ----------
        path : str or path-like
            The file, in a folder that exists.
        """
        write_atomically(path, self.to_json() + "\n")

    @classmethod
    def load(cls, path: PathLike) -> "Solution":
        """Read a solution that this or any earlier release saved.

        Parameters
        ----------
        path : str or path-like
            The file, or "-" for standard input.

        Returns
        -------
        Solution
            Its strategies are checked to be legal. Only `verify` checks its bounds.

        Raises
        ------
        InputError
            The file is unreadable, or is not a solution.
        """
        record = read_json(path)
        try:
            return cls.from_dict(record)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None

    def to_latex(self) -> str:
        """The result as a LaTeX fragment that needs no package, as `--out FILE.tex` writes it.

        Returns
        -------
        str
            The statement and the network's arcs, and with an `exact` value a table of each strategy.
        """
        from lpgame._views.exact.latex import latex_fragment

        return latex_fragment(self)

    def to_json(self) -> str:
        """The text of the solution's file.

        Returns
        -------
        str
            JSON in ASCII, with a line for each member.
        """
        members = (
            f"  {json.dumps(key)}: {json.dumps(x, allow_nan=False)}" for key, x in self.to_dict().items()
        )
        return "{\n" + ",\n".join(members) + "\n}"

    def to_dict(self) -> dict[str, Any]:
        """The JSON value of the solution's file.

        Returns
        -------
        dict
            The members of the solution format.
        """
        return solution_record(self)

    @classmethod
    def from_dict(cls, record: Any) -> "Solution":
        """The inverse of `to_dict`, with the checks of `load`.

        Parameters
        ----------
        record : dict
            The JSON value of a solution's file.

        Returns
        -------
        Solution
            The solution that it describes.
        """
        return read_solution_record(record, cls)
