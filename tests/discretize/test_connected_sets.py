from itertools import combinations

import networkx as nx
import pytest

import lpgame
from discretize.connected_sets import connected_sets
from discretize.validity import count_pieces
from lpgame import Grid
from tests.random_networks import random_multigraph


@pytest.mark.parametrize("seed", range(15))
def test_connected_sets_are_the_connected_attacks(seed):
    network = random_multigraph(seed, 1 + seed % 4)
    grid = Grid.uniform(network, 6)
    graph = nx.Graph(dict(enumerate(grid.neighbours)))
    expected = []
    for size in range(1, grid.elements + 1):
        for chosen in combinations(range(grid.elements), size):
            attack, connected = grid.attack(chosen), nx.is_connected(graph.subgraph(chosen))
            assert (count_pieces(network, attack) == 1) == connected
            assert attack.share(network) == pytest.approx(grid.lengths[list(chosen)].sum())
            expected += [sum(1 << element for element in chosen)] * connected
    assert sorted(connected_sets(grid.neighbours)) == sorted(expected)


def test_figure4_has_4763_attacks_on_18_cells():
    grid = Grid.uniform(lpgame.read_network("figure4"), 18)
    assert (grid.cells, len(grid.junctions)) == (18, 3)
    assert sum(1 for _ in connected_sets(grid.neighbours)) == 4763
