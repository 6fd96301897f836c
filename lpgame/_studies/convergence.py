"""`converge`: how the proven gap falls along a ladder of grids."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from discretize.errors import InputError
from discretize.grid import Grid
from discretize.network import Network
from lpgame._api.solution import Solution
from lpgame._base import interrupts
from lpgame._base.files import PathLike
from lpgame._networks.reading import read_network
from lpgame._result.convergence import ConvergenceData, Level, fitted_order
from lpgame._result.settings import DEFAULT_TIME_LIMIT, MOST_CELLS, Settings, checked_settings, whole_number
from lpgame._views.convergence import convergence_table, draw_convergence
from lpgame._views.tables import csv_text
from validation.known import known_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
GRIDS = ("uniform", "adaptive", "both")


@dataclass(frozen=True, repr=False)
class Convergence(ConvergenceData):
    """Proven bounds on a ladder of grids, and the order at which their gap falls. It prints as a table.

    Attributes
    ----------
    network : Network
        The network as it was read.
    traps : int
        The defender's number of traps.
    levels : tuple of Level
        Uniform ones first. Each has `grid`, `cells`, `lower`, `upper`, `gap`, `seconds`, `status`, `order`,
        `lower_error`, `upper_error` and `target`, as in the study's JSON.
    value : Fraction or None
        The value of the game, where the paper's results give it.
    interrupted : bool
        Whether the study was stopped before its last level.
    """

    def __repr__(self) -> str:
        return f"Convergence({self.network.name!r}, traps={self.traps}, {len(self.levels)} levels)"

    def __str__(self) -> str:
        return convergence_table(self)

    def to_dict(self) -> dict[str, Any]:
        """The JSON value of the study.

        Returns
        -------
        dict
            What ``lpgame converge --json`` prints.
        """
        return {
            "format": FORMAT,
            "network": self.network.name,
            "notices": list(self.network.notices),
            "traps": self.traps,
            "value": None if self.value is None else float(self.value),
            "interrupted": self.interrupted,
            "orders": self.orders,
            "levels": list(map(asdict, self.levels)),
        }

    def to_json(self) -> str:
        """The study as JSON.

        Returns
        -------
        str
            The text of `to_dict`.
        """
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_csv(self) -> str:
        """The levels as CSV.

        Returns
        -------
        str
            A header, and a line for each level.
        """
        return csv_text([x.name for x in fields(Level)], [list(asdict(x).values()) for x in self.levels])

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the gap against cells and against time, on log-log axes.

        Parameters
        ----------
        path : str or path-like, optional
            Where to write the picture. Its name ends in .png, .svg or .pdf.

        Returns
        -------
        matplotlib.figure.Figure
            The picture.
        """
        return draw_convergence(self, path)


def converge(
    network: Any,
    traps: int = 1,
    *,
    cells: Iterable[int] | None = None,
    gaps: Iterable[float] | None = None,
    grids: str | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    seed: int = 0,
    progress: Callable[[Level], None] | None = None,
    raise_on_interrupt: bool = False,
) -> Convergence:
    """Solve a ladder of grids, with no shortcut from theory, and measure how fast the gap falls.

    Every level's bounds hold for the continuous game. A ladder that was not given ends at its first level to
    run out of time or memory. Ctrl-C returns the levels so far, and a second one raises, as in `solve`.

    Parameters
    ----------
    network : object
        Anything that `read_network` takes.
    traps : int, default 1
        The defender's number of traps.
    cells : iterable of int, optional
        The sizes of the uniform grids. By default they double from a size that suits the network.
    gaps : iterable of float, optional
        The gaps to which adaptive grids are refined. One that an earlier level met is skipped.
    grids : {"uniform", "adaptive", "both"}, optional
        The default is the kinds whose ladders are given, or else "uniform".
    time_limit : float or None, default 60
        Seconds for each level.
    seed : int, default 0
        The seed of the searches.
    progress : callable, optional
        Called with each level when it is solved.
    raise_on_interrupt : bool, default False
        Let the first Ctrl-C raise.

    Returns
    -------
    Convergence
        The levels, and the order fitted to each ladder.

    Raises
    ------
    InputError
        The network or an option is unusable.
    ContradictionError
        A level contradicts the paper.

    Notes
    -----
    The game is that of Section 3 of the paper. Where its results give the value, each level has its errors.

    Examples
    --------
    >>> import lpgame
    >>> study = lpgame.converge("star:1,1,1", cells=[6, 12])
    >>> study.value
    Fraction(2, 9)
    >>> [level.lower <= study.value <= level.upper for level in study.levels]
    [True, True]
    """
    from lpgame._studies.warm import solve_warm

    base = checked_settings(traps, time_limit=time_limit, method="lp", seed=seed)
    kinds = _kinds(grids, cells is not None, gaps is not None)
    network = read_network(network)
    network.require_connected()
    ladders = {
        kind: _uniform_ladder(network, base, cells) if kind == "uniform" else _adaptive_ladder(base, gaps)
        for kind in kinds
    }
    given = {"uniform": cells is not None, "adaptive": gaps is not None}
    levels: list[Level] = []
    value = _known_value(network, base)
    try:
        for kind, ladder in ladders.items():
            for settings in ladder:
                if kind == "adaptive" and any(x.grid == kind and x.gap <= settings.gap for x in levels):
                    continue  # It would be the same solve again.
                solution = solve_warm(network, settings, raise_on_interrupt=raise_on_interrupt)
                level = _level(kind, solution, value, levels)
                levels.append(level)
                if level.status == "interrupted":
                    return Convergence(network, base.traps, tuple(levels), value, interrupted=True)
                if progress is not None:
                    progress(level)
                if level.cut_short and not given[kind]:
                    break
    except KeyboardInterrupt as interrupt:
        interrupts.absorb(interrupt, raise_on_interrupt)
        return Convergence(network, base.traps, tuple(levels), value, interrupted=True)
    return Convergence(network, base.traps, tuple(levels), value)


def _kinds(grids: str | None, has_cells: bool, has_gaps: bool) -> list[str]:
    if grids is None:
        grids = "uniform" if not has_gaps else "both" if has_cells else "adaptive"
    if grids not in GRIDS:
        raise InputError(f"the grids must be one of {', '.join(GRIDS)}, not {grids!r}")
    if grids == "adaptive" and has_cells:
        raise InputError("cells are the sizes of uniform grids; give gaps instead, or choose both grids")
    if grids == "uniform" and has_gaps:
        raise InputError("gaps are the targets of adaptive grids; give cells instead, or choose both grids")
    return ["uniform", "adaptive"] if grids == "both" else [grids]


def _uniform_ladder(network: Network, base: Settings, cells: Iterable[int] | None) -> list[Settings]:
    least = Grid.uniform(network, 1).cells
    if cells is None:
        first, count = (max(18, 2 * least), 5) if base.traps == 1 else (max(6, least), 4)
        cells = [size for step in range(count) if (size := first << step) <= MOST_CELLS] or [MOST_CELLS]
    sizes = {whole_number(size, "the number of cells", 1, MOST_CELLS) for size in _listed(cells, "cells")}
    # No grid has fewer cells than chains, so smaller sizes would all be the same level.
    distinct = {max(size, least): size for size in sorted(sizes)}
    return [replace(base, gap=0.0, cells=size) for size in distinct.values()]


def _adaptive_ladder(base: Settings, gaps: Iterable[float] | None) -> list[Settings]:
    if gaps is None:
        gaps = (1e-2, 1e-3, 1e-4, 1e-5, 1e-6) if base.traps == 1 else (1e-1, 3e-2, 1e-2, 3e-3)
    targets = {checked_settings(gap=gap).gap for gap in _listed(gaps, "gaps")}
    return [replace(base, gap=gap) for gap in sorted(targets, reverse=True)]


def _listed(values: Any, what: str) -> list[Any]:
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
    if not listed or None in listed:
        raise InputError(f"the {what} must be a list of one or more numbers, not {values!r}")
    return listed


def _known_value(network: Network, settings: Settings) -> Fraction | None:
    results = known_results(network, settings.traps, settings.seed)
    lower = max((result.lower for result in results if result.lower is not None), default=None)
    upper = min((result.upper for result in results if result.upper is not None), default=None)
    return lower if lower == upper else None


def _level(grid: str, solution: Solution, value: Fraction | None, earlier: Sequence[Level]) -> Level:
    level = Level(
        grid,
        solution.cells,
        solution.lower,
        solution.upper,
        solution.gap,
        solution.seconds,
        solution.status,
        lower_error=None if value is None else float(1 - Fraction(solution.lower) / value),
        upper_error=None if value is None else float(Fraction(solution.upper) / value - 1),
        target=solution.settings.gap if grid == "adaptive" else None,
    )
    smaller = [x for x in earlier if x.grid == grid and x.measures_grid and x.cells < level.cells]
    return replace(level, order=fitted_order([*smaller[-1:], level]))
