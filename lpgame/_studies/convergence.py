"""`converge`: how the proven gap falls along a ladder of grids."""

import json
import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from discretize.errors import InputError
from discretize.grid import Grid
from discretize.network import Network
from lpgame._api.solution import Solution
from lpgame._base.files import PathLike
from lpgame._networks.reading import read_network
from lpgame._result.settings import DEFAULT_TIME_LIMIT, MOST_CELLS, Settings, checked_settings, whole_number
from lpgame._views.tables import csv_text
from validation.known import known_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1
GRIDS = ("uniform", "adaptive", "both")
ROUNDING_GAP = 1e-9
"""A gap below this is the LP's tolerance and the margin for rounding, and says nothing about the grid."""


@dataclass(frozen=True)
class Level:
    """One solve of a ladder. `grid` is "uniform" or "adaptive", and `target` the gap asked of the latter.

    `order` is p in gap ~ cells^-p, since the last smaller grid. Where the value V is known, `lower_error` is
    1 - lower / V and `upper_error` is upper / V - 1.
    """

    grid: str
    cells: int
    lower: float
    upper: float
    gap: float
    seconds: float
    status: str
    order: float | None = None
    lower_error: float | None = None
    upper_error: float | None = None
    target: float | None = None

    @property
    def cut_short(self) -> bool:
        return self.status in ("time_limit", "interrupted")

    @property
    def measures_grid(self) -> bool:
        """Whether the gap is due to the grid, and not to the clock or to rounding."""
        return not self.cut_short and self.gap > ROUNDING_GAP and self.cells > 0


@dataclass(frozen=True, repr=False)
class Convergence:
    """The levels of a study, uniform ones first. `value` is V, where the paper's results give it."""

    network: Network
    traps: int
    levels: tuple[Level, ...]
    value: Fraction | None = None
    interrupted: bool = False

    @property
    def orders(self) -> dict[str, float | None]:
        """For each kind of grid, the least-squares p in gap ~ cells^-p, or None if the levels give none."""
        return {grid: _fitted_order(self.ladder(grid)) for grid in dict.fromkeys(x.grid for x in self.levels)}

    def ladder(self, grid: str) -> list[Level]:
        """The "uniform" or the "adaptive" levels."""
        return [level for level in self.levels if level.grid == grid]

    def __repr__(self) -> str:
        return f"Convergence({self.network.name!r}, traps={self.traps}, {len(self.levels)} levels)"

    def __str__(self) -> str:
        from lpgame._studies.convergence_views import table

        return table(self)

    def to_dict(self) -> dict[str, Any]:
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
        return json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_csv(self) -> str:
        return csv_text([x.name for x in fields(Level)], [list(asdict(x).values()) for x in self.levels])

    def plot(self, path: PathLike | None = None) -> "Figure":
        """Draw the gap against cells and time on log-log axes, and save it as PNG, SVG or PDF if asked."""
        from lpgame._studies.convergence_views import plot

        return plot(self, path)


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
) -> Convergence:
    """Solve a ladder of grids by LP, with no shortcut from theory, and measure how fast the gap falls.

    A ladder that was not given ends at its first level to run out of time. Ctrl-C returns the levels so far.

    Args:
        network: Anything that `read_network` takes.
        traps: The defender's number of traps.
        cells: The sizes of the uniform grids. By default they double from a size that suits the network.
        gaps: The gaps to which adaptive grids are refined. One that an earlier level met is skipped.
        grids: "uniform", "adaptive" or "both". The default is the kinds whose ladders are given, or uniform.
        time_limit: Seconds for each level.
        seed: The seed of the searches.
        progress: Called with each level when it is solved.

    Raises:
        InputError: The network or an option is unusable.
        ContradictionError: A level contradicts the paper.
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
                level = _level(kind, solve_warm(network, settings), value, levels)
                levels.append(level)
                if level.status == "interrupted":
                    raise KeyboardInterrupt
                if progress is not None:
                    progress(level)
                if level.status == "time_limit" and not given[kind]:
                    break
    except KeyboardInterrupt:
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
    return replace(level, order=_fitted_order([*smaller[-1:], level]))


def _fitted_order(levels: Sequence[Level]) -> float | None:
    # A wider gap on the same grid measures the target that was asked, and not the grid.
    widest_first = sorted(levels, key=lambda level: -level.gap)
    least_gaps = {level.cells: level.gap for level in widest_first if level.measures_grid}
    if len(least_gaps) < 2:
        return None
    points = [(math.log(cells), math.log(gap)) for cells, gap in least_gaps.items()]
    return -statistics.linear_regression(*zip(*points, strict=True)).slope
