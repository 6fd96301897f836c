import itertools

import numpy as np
import pytest

from lpgame import Grid, read_network
from lpgame._solvers.run import Clock
from lpgame._solvers.several_traps.board import Lists, Traps, grid_board
from lpgame._solvers.several_traps.play.annealing import anneal
from lpgame._solvers.several_traps.play.coverage import best_elements
from lpgame._solvers.several_traps.play.restricted import Side, match_regrets
from lpgame._solvers.several_traps.upper.boxes import bound_attacks
from tests.lpgame.solvers.several_traps.reference import (
    cell_attacks,
    cell_payoffs,
    random_cell_defender,
    small_network,
)
from tests.random_networks import random_multigraph


def search(grid, weights, placements, **options):
    board = grid_board(grid)
    traps = Traps.on_elements(weights, placements, board.cells + board.junctions)
    return bound_attacks(board, traps, Clock(None), **{"work": 1e9, "known": options["target"], **options})


@pytest.mark.parametrize("seed", range(60))
def test_boxes_find_the_best_cell_attack(seed):
    grid = Grid.uniform(random_multigraph(seed, 1 + seed % 9), 10)
    defender = random_cell_defender(grid, 2 + seed % 3, seed, count=40)
    best = cell_payoffs(grid, cell_attacks(grid), *defender).max()
    beaten = search(grid, *defender, target=best - 1e-10, whole_cells=True)
    assert beaten.found[-1].payoff == pytest.approx(best, abs=1e-14)
    assert best <= search(grid, *defender, target=best + 1e-12, whole_cells=True).upper <= best + 1e-11
    assert best <= search(grid, *defender, target=0.0, whole_cells=True).upper


@pytest.mark.parametrize("seed", range(30))
def test_boxes_bound_the_attacks_of_a_finer_grid(seed):
    grid = Grid.uniform(small_network(seed, 3), 4)
    weights, placements = random_cell_defender(grid, 2 + seed % 2, seed)
    fine = Grid(
        grid.network, grid.chains, [np.linspace(0, cuts[-1], 3 * len(cuts) - 2) for cuts in grid.cuts]
    )
    attacks = cell_attacks(fine)
    thirds = attacks[:, : fine.cells].reshape(len(attacks), -1, 3).mean(axis=2)
    covered = np.hstack([thirds, attacks[:, fine.cells :]])
    best = ((attacks @ fine.lengths) * ((1 - covered[:, placements]).prod(axis=2) @ weights)).max()
    assert search(grid, weights, placements, target=0.99 * best).upper >= best
    assert search(grid, weights, placements, target=1.05 * best).upper == pytest.approx(1.05 * best)


def test_boxes_give_no_bound_without_the_work_to_finish():
    grid = Grid.uniform(read_network("grid:5,5"), 40)
    assert search(grid, *random_cell_defender(grid, 2, 0, count=500), target=0.2, work=1e6).upper is None


@pytest.mark.parametrize("seed", range(40))
def test_the_best_elements_are_the_best_of_all_placements(seed):
    rng, traps = np.random.default_rng(seed), 2 + seed % 3
    grid = Grid.uniform(small_network(seed), 11)
    attacks = cell_attacks(grid)
    attacks = rng.choice(attacks[attacks.sum(axis=1) <= 4], 30)
    earns = rng.random(30) / 30
    placements = list(itertools.combinations(range(grid.elements), traps))
    least = (earns @ ~attacks[:, placements].any(axis=2)).min()
    arguments = Lists.of_rows(attacks), earns, Lists.of(grid.neighbours), traps, Clock(None)
    response = best_elements(*arguments, np.inf)
    assert response.complete and least - 1e-11 <= response.lower <= least
    assert earns @ ~attacks[:, response.elements].any(axis=1) == pytest.approx(least, abs=1e-14)
    unsearched = best_elements(*arguments, -1)
    assert not unsearched.complete and unsearched.lower <= least <= unsearched.payoff + 1e-14


@pytest.mark.parametrize("seed", range(10))
def test_annealing_returns_connected_sets_with_their_payoffs(seed):
    grid = Grid.uniform(random_multigraph(seed, 6), 9)
    defender = random_cell_defender(grid, 2, seed, count=30)
    attacks = np.eye(grid.elements, dtype=bool).repeat(5, axis=0)
    sizes = np.random.default_rng(seed).random(len(attacks))
    payoffs, _ = anneal(grid.lengths, Lists.of(grid.neighbours), *defender, attacks, sizes, 400, 0.02, seed)
    connected = cell_attacks(grid)
    assert set(map(bytes, attacks)) <= set(map(bytes, connected))
    assert payoffs == pytest.approx(cell_payoffs(grid, attacks, *defender), abs=1e-12)
    assert payoffs.max() == pytest.approx(cell_payoffs(grid, connected, *defender).max())


def test_regret_matching_nears_an_equilibrium():
    grid = Grid.uniform(read_network("star:1,2,3"), 9)
    attacks, placements = cell_attacks(grid), np.array(list(itertools.combinations(range(grid.elements), 2)))
    attacker, defender = (Side.of(rows, np.ones(len(rows))) for rows in (attacks, placements))
    for _ in range(10):
        match_regrets(attacker, defender, grid.lengths, 200, 0.3)
    p, used = attacker.mix()
    lower = ((p * (used @ grid.lengths)) @ ~used[:, placements].any(axis=2)).min()
    assert lower <= cell_payoffs(grid, attacks, *defender.mix()).max() + 1e-12 < lower * 1.002
