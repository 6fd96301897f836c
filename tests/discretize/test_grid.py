import lpgame
from lpgame import Grid


def test_nodes_of_degree_two_are_no_junctions():
    grid = Grid.uniform(lpgame.read_network([(0, 1, 1), (2, 1, 2), (2, 3, 1)]), 2)
    assert grid.lengths.tolist() == [0.5, 0.5]
    assert grid.trap(0) == lpgame.Spread((lpgame.OnStretch(0, 0, 1), lpgame.OnStretch(1, 1, 0.5)), (0.5, 0.5))
