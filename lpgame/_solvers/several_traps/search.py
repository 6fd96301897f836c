"""The solver for two or more traps: the cheap bounds first, and then up to three searches side by side."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from discretize.grid import Grid, even_cuts
from lpgame._solvers.lanes import Lane, run_lanes
from lpgame._solvers.run import Run
from lpgame._solvers.several_traps.cells.search import EPOCHS, CellSearch
from lpgame._solvers.several_traps.lower.partition import better_partitions, offer_partitions
from lpgame._solvers.several_traps.lower.tuning import WINDOWS
from lpgame._solvers.several_traps.upper.hubs import offer_hubs
from lpgame._solvers.several_traps.upper.spacing import offer_spacing


class SearchTuning(NamedTuple):
    """Which searches suit a game. A unit of work takes about a nanosecond."""

    cells_per_trap: int = 12  # in the first grid
    most_traps: int = 50  # in a cell game
    few_cycles: int = 20  # boxes can prove a cell game's defender with this many cycles
    few_junctions: int = 18  # or with this many junctions and few placements
    placement_digits: int = 40  # in the number of placements, for them to count as few
    pair_junctions: int = 40  # up to which two traps get their best lower bound from the cell game
    parts_work: tuple[float, float] = (3e7, 1e9)  # on disjoint parts at first, without and with a cell game
    head_start: float = 3e9  # of the cell game, which on small networks needs no help
    most_repelling: int = 40  # traps that are trained to repel: a step costs their cube
    junctions_per_trap: int = 40  # beyond which no proof for repelling traps gets below uniform ones
    even_after: float = 4e9  # work on repelling traps, after which uniform ones give way to an even plan
    even_work: float = 2e9  # about what that plan takes


SEARCH = SearchTuning()


def solve_several_traps(run: Run) -> str | None:
    """Improve the run's bounds. Return why the search ended, unless that was the gap or the clock."""
    settings = run.settings
    grid = Grid.uniform(run.network, settings.cells or SEARCH.cells_per_trap * settings.traps)
    if settings.cells is not None:
        return _solve_grid(run, grid)
    grid = _without_spare_cells(grid)
    run.cells = grid.cells
    offer_hubs(run, grid)
    offer_spacing(run, grid)
    lanes = [Lane(partial(_play_cells, grid))] if _suits_cell_game(grid, settings.traps) else []
    if not run.finished:
        offer_partitions(run, grid, SEARCH.parts_work[bool(lanes)])
    if not run.finished:
        start = SEARCH.head_start if lanes else 0.0
        # Few traps have one window, whose game would only repeat the cell game and take its time.
        attack = _cut_parts if lanes and settings.traps <= WINDOWS.whole_up_to else _attack
        run_lanes(run, [*lanes, Lane(partial(attack, grid), start), Lane(partial(_defend, grid), start)])
    if run.converged or (run.estimate and run.estimate.value > run.upper.value / (1 + run.gap / 8)):
        run.estimate = None
    return None if run.finished else "stalled"


def _solve_grid(run: Run, grid: Grid) -> str | None:
    run.cells = grid.cells
    offer_partitions(run, grid)
    if run.finished:
        return None
    if grid.elements > EPOCHS.most_elements:
        size = f"{run.settings.traps} traps on {grid.elements:,} cells and junctions"
        run.notices.append(f"the game of {size} is too large to search for a better defender")
        return "stalled"
    search = CellSearch(run, grid)
    for _ in search.epochs():
        pass
    if run.converged:
        run.estimate = None
    return search.reason


def _play_cells(grid: Grid, run: Run) -> Iterator[float]:
    return CellSearch(run, grid).epochs()


def _cut_parts(grid: Grid, run: Run) -> Iterator[float]:
    return better_partitions(run, grid)


def _attack(grid: Grid, run: Run) -> Iterator[float]:
    from lpgame._solvers.several_traps.lower.search import raise_lower

    return raise_lower(run, grid)


def _defend(grid: Grid, run: Run) -> Iterator[float]:
    """Repelling traps with a proof of their own, and until that beats uniform traps, an even plan."""
    from lpgame._solvers.several_traps.even.offer import offer_even_plan
    from lpgame._solvers.several_traps.repelling.stages import repel

    traps, work = run.settings.traps, 0.0
    in_reach = traps <= SEARCH.most_repelling and grid.cells <= EPOCHS.most_elements
    steps = (
        repel(run, grid)
        if in_reach and 0 < len(grid.junctions) <= SEARCH.junctions_per_trap * traps
        else iter(())
    )
    while work < SEARCH.even_after and (step := next(steps, None)) is not None:
        work += step
        yield step
    before = run.upper
    offer_even_plan(run)
    yield SEARCH.even_work * (run.upper is not before)
    yield from steps


def _without_spare_cells(grid: Grid) -> Grid:
    """The fewest cells that are no longer than the grid's longest, so that equal chains are cut alike."""
    longest = grid.lengths.max() * (1 + 1e-9)
    lengths = [chain.length for chain in grid.chains]
    cells = sum(max(1, math.ceil(length / longest)) for length in lengths)
    return Grid(grid.network, grid.chains, even_cuts(lengths, cells))


def _suits_cell_game(grid: Grid, traps: int) -> bool:
    """Whether the cell game can give a best bound. Many placements hinder its proofs most on meshes."""
    if traps > SEARCH.most_traps or grid.elements > EPOCHS.most_elements:
        return False
    if traps == 2 and len(grid.junctions) <= SEARCH.pair_junctions:
        return True
    points = {point for chain in grid.chains for point in (chain.tail, chain.head)}
    has_few_placements = traps * math.log10(grid.elements) <= SEARCH.placement_digits
    is_small = has_few_placements and len(grid.junctions) <= SEARCH.few_junctions
    return is_small or len(grid.chains) - len(points) + 1 <= SEARCH.few_cycles
