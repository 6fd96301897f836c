import numpy as np
import pytest
from numba import njit

from lpgame import Grid
from lpgame._solvers.several_traps.board import grid_board
from lpgame._solvers.several_traps.repelling import gains
from lpgame._solvers.several_traps.repelling.scaffold import make_boxes, make_scaffold, root_order, start_box
from tests.lpgame.solvers.several_traps.reference import cell_attacks
from tests.random_networks import random_multigraph


@njit
def most_gain(scaffold, standing, limits, choice):
    held, count = gains.find_routes(scaffold, standing, limits, choice)
    return gains.most_gain(scaffold, limits, choice, held, count)


@pytest.mark.parametrize("seed", range(24))
def test_no_connected_set_gains_more_and_on_a_tree_one_gains_as_much(seed):
    network = random_multigraph(seed, 9, nodes=[10, 7, 5][seed % 3])
    grid, rng = Grid.uniform(network, 10), np.random.default_rng(seed)
    scaffold, attacks = make_scaffold(grid_board(grid), 2.0), cell_attacks(grid)
    order, boxes = root_order(scaffold), make_boxes(scaffold, 1)
    is_tree = grid.network.arc_count == len(grid.network.nodes) - 1
    for root, junction in enumerate(order):
        worth, choice = rng.normal(size=grid.elements), gains.make_choice(scaffold)
        choice.junctions["surplus"][: len(order)] = worth[grid.cells :]
        for end in scaffold.ends:
            slots = end["slot"] + end["stride"] * np.arange(end["cells"])
            choice.gains[slots] = np.cumsum(worth[slots // 2])
        start_box(scaffold, order, root, boxes, 0)
        in_box = attacks[:, grid.cells + junction] & ~attacks[:, grid.cells + order[:root]].any(axis=1)
        best = max((attacks[in_box] @ worth).max(), worth[grid.cells + junction])
        bound = most_gain(scaffold, boxes.junctions[0], boxes.limits[0], choice)
        assert bound >= best - 1e-12
        assert not is_tree or bound == pytest.approx(best)
