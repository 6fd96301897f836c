import random

import numpy as np
import pytest

import lpgame
from lpgame import Attack, Attacker, Network, Part
from lpgame._solvers.one_trap.guarantee import guarantee
from tests.random_networks import random_multigraph


@pytest.mark.parametrize("seed", range(20))
def test_guarantee_is_the_worst_column_of_the_matrix(seed):
    game = lpgame.matrix_game(random_multigraph(seed, 4), cells=7)
    rows = random.Random(seed).choices(range(len(game.attacks)), k=5)
    attacker = Attacker.from_weights((1, game.grid.attack(np.flatnonzero(game.attacks[row]))) for row in rows)
    expected = game.payoffs[rows].mean(axis=0).min()
    assert guarantee(game.grid.network, attacker)[0] == pytest.approx(expected, abs=1e-12)


def test_open_attacks_do_not_share_their_common_end():
    line = Network.from_arcs([(0, 1, 1)])
    halves = Attacker.from_weights(
        [(1, Attack(parts=(Part(0, 0, 0.5),))), (1, Attack(parts=(Part(0, 0.5, 1),)))]
    )
    assert guarantee(line, halves)[0] == 0.25
