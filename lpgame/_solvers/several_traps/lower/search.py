"""All the work on the lower bound that needs no defender."""

from collections.abc import Iterator

from discretize.grid import Grid
from lpgame._solvers.run import Run
from lpgame._solvers.several_traps.lower.partition import better_partitions
from lpgame._solvers.several_traps.lower.tuning import LOWER
from lpgame._solvers.several_traps.lower.windows.stages import Stages


def raise_lower(run: Run, grid: Grid | None = None) -> Iterator[float]:
    """Offer ever better lower bounds, the cheap ones first, until the run is finished or no more is gained.

    It yields the work of each slice, in units of about a nanosecond. The slices do not depend on the clock.
    `grid` is any grid of the network, if one is at hand.
    """
    work = 0.0
    for step in _steps(run, grid or Grid.uniform(run.network, 1)):
        work += step
        if run.finished:
            break
        if work >= LOWER.slice_work:
            yield work
            work = 0.0
    yield work


def _steps(run: Run, grid: Grid) -> Iterator[float]:
    """Disjoint parts have a head start, and then half of the work for as long as they could beat windows."""
    parts, stages, credit = better_partitions(run, grid), Stages(run), LOWER.head_start
    windows, equal_parts = stages.steps(), 0.25 / run.settings.traps
    while True:
        while credit > 0 and (work := next(parts, None)) is not None:
            credit -= work
            yield work
        if (work := next(windows, None)) is None:
            break
        credit += work * (stages.best < equal_parts)
        yield work
    if run.lower.value < equal_parts:
        yield from parts
