"""A convergence study, as plain data."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from discretize.network import Network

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
        return self.status in ("time_limit", "interrupted", "out_of_memory")

    @property
    def measures_grid(self) -> bool:
        """Whether the gap is due to the grid, and not to a limit or to rounding."""
        return not self.cut_short and self.gap > ROUNDING_GAP and self.cells > 0


@dataclass(frozen=True, repr=False)
class ConvergenceData:
    """What the views need of a `Convergence`, whose docstring explains the fields."""

    network: Network
    traps: int
    levels: tuple[Level, ...]
    value: Fraction | None = None
    interrupted: bool = False

    @property
    def orders(self) -> dict[str, float | None]:
        """For each kind of grid, the least-squares p in gap ~ cells^-p, or None if the levels give none."""
        return {grid: fitted_order(self.ladder(grid)) for grid in dict.fromkeys(x.grid for x in self.levels)}

    def ladder(self, grid: str) -> list[Level]:
        """The levels of one kind.

        Parameters
        ----------
        grid : {"uniform", "adaptive"}
            The kind.

        Returns
        -------
        list of Level
            In the order solved.
        """
        return [level for level in self.levels if level.grid == grid]


def fitted_order(levels: Sequence[Level]) -> float | None:
    # A wider gap on the same grid measures the target that was asked, and not the grid.
    widest_first = sorted(levels, key=lambda level: -level.gap)
    least_gaps = {level.cells: level.gap for level in widest_first if level.measures_grid}
    if len(least_gaps) < 2:
        return None
    points = [(math.log(cells), math.log(gap)) for cells, gap in least_gaps.items()]
    return -statistics.linear_regression(*zip(*points, strict=True)).slope
