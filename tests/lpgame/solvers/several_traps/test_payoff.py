import random

import pytest

from lpgame import Grid
from lpgame._solvers.several_traps.payoff import payoff
from tests.lpgame.solvers.several_traps import reference


@pytest.mark.parametrize("seed", range(20))
def test_a_payoff_agrees_with_quadrature(seed):
    network = reference.small_network(seed)
    defender = reference.random_defender(network, 2 + seed % 2, seed)
    attack = reference.random_attack(Grid.uniform(network, 7), random.Random(seed))
    expected = reference.quadrature_payoff(network, defender, attack)
    assert payoff(network, defender, attack) == pytest.approx(expected, abs=2e-3)
