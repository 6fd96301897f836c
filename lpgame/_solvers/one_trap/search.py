"""The one-trap search: which skeletons to solve, and in what order."""

import random

from discretize.blocks import Block
from lpgame._solvers.highs import HighsError
from lpgame._solvers.one_trap.coarsening import wide_blocks, with_bags, with_threads
from lpgame._solvers.one_trap.generation import Generation
from lpgame._solvers.one_trap.necklaces import sleeved
from lpgame._solvers.one_trap.skeleton import Core, Skeleton, fold, value_floor
from lpgame._solvers.one_trap.tiling import Tiling
from lpgame._solvers.one_trap.tuning import SEARCH
from lpgame._solvers.run import Run


def solve_one_trap(run: Run) -> str | None:
    """Improve the run's bounds. Return why the search ended, unless that was the gap or the clock."""
    try:
        _search(run)
    except HighsError:
        return None if run.finished else "solver_failed"
    if run.finished:
        return None
    return "stalled" if run.settings.cells is None else "grid_solved"


def _search(run: Run) -> None:
    floor = value_floor(run.network)
    rng = random.Random(run.settings.seed)
    adaptive = run.settings.cells is None
    core = fold(run.network, lambda _, length: adaptive and length < floor)
    core = sleeved(core, floor / 2) if adaptive else core
    relaxed: list[Block] = []
    for budget in (SEARCH.quick_gates, SEARCH.exact_gates) if adaptive else (SEARCH.exact_gates,):
        wide = wide_blocks(core, budget)
        if not wide:
            _solve(run, core.skeleton(), floor)
            break
        if wide != relaxed:
            _solve(run, with_bags(core, wide), floor)
            relaxed = wide
        last_chance = adaptive and budget == SEARCH.exact_gates
        _try_threadings(run, core, wide, floor, rng, SEARCH.last_patience if last_chance else SEARCH.patience)
        if run.finished:
            break


def _try_threadings(
    run: Run, core: Core, wide: list[Block], floor: float, rng: random.Random, patience: int
) -> None:
    fruitless = 0
    while fruitless < patience and not run.finished:
        before = run.gap
        _solve(run, with_threads(core, wide, rng), floor)
        fruitless = 0 if run.gap < 0.9 * before else fruitless + 1


def _solve(run: Run, skeleton: Skeleton, floor: float) -> None:
    cells = run.settings.cells
    grid = None if cells is None else Tiling.uniform(skeleton, cells)
    Generation(run, Tiling.uniform(skeleton, SEARCH.first_cells, grid.cuts if grid else None), floor).solve()
    if grid is not None:
        run.cells = grid.cells
