from fractions import Fraction

import pytest

import lpgame
from discretize.splits import best_split
from discretize.validity import check_attacker
from tests.random_networks import random_multigraph


@pytest.mark.parametrize("seed", range(60))
def test_a_split_has_two_connected_parts_of_the_stated_lengths(seed):
    network = random_multigraph(seed, 1 + seed % 12, whole=seed % 2)
    split = best_split(network)
    check_attacker(network, split.attacker)
    assert split.first.share(network) == pytest.approx(split.share)
    assert split.second.share(network) == pytest.approx(1 - split.share)
    assert not set(split.first.nodes) & set(split.second.nodes)


def test_a_long_cycle_needs_no_recursion():
    network = lpgame.Network.from_arcs((i, (i + 1) % 5001, 1) for i in range(5001))
    assert best_split(network).share == Fraction(1, 2)
