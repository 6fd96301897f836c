import itertools

import numpy as np

from lpgame import Grid, read_network
from lpgame._solvers.several_traps.play.restricted import Side, match_regrets
from tests.lpgame.solvers.several_traps.reference import (
    cell_attacks,
    cell_payoffs,
)


def test_regret_matching_nears_an_equilibrium():
    grid = Grid.uniform(read_network("star:1,2,3"), 9)
    attacks, placements = cell_attacks(grid), np.array(list(itertools.combinations(range(grid.elements), 2)))
    attacker, defender = (Side.of(rows, np.ones(len(rows))) for rows in (attacks, placements))
    for _ in range(10):
        match_regrets(attacker, defender, grid.lengths, 200, 0.3)
    p, used = attacker.mix()
    lower = ((p * (used @ grid.lengths)) @ ~used[:, placements].any(axis=2)).min()
    assert lower <= cell_payoffs(grid, attacks, *defender.mix()).max() + 1e-12 < lower * 1.002
