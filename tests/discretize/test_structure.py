import random
from fractions import Fraction

import networkx as nx
import pytest

import lpgame
from discretize.blocks import block_tree, find_blocks
from discretize.splits import best_split
from discretize.st_numbering import st_numbering
from discretize.validity import check_attacker
from tests.random_networks import random_multigraph


@pytest.mark.parametrize("seed", range(40))
def test_blocks_match_networkx(seed):
    network = random_multigraph(seed, 12)
    subdivided = nx.Graph()
    for arc, (u, v) in network.arc_ends.items():
        nx.add_path(subdivided, [u, (arc, 0), (arc, 1), v])
    blocks = (
        {node[0] for node in block if isinstance(node, tuple)}
        for block in nx.biconnected_components(subdivided)
    )
    assert {frozenset(block.arcs) for block in find_blocks(network.arc_ends, 0)} == set(
        map(frozenset, blocks)
    )


@pytest.mark.parametrize("seed", range(40))
def test_nothing_that_hangs_from_the_centre_is_over_half(seed):
    tree = block_tree(random_multigraph(seed, 8, whole=True))
    if tree.central is None:
        assert all(2 * tree.weights[block] <= tree.total for block in tree.branches(tree.root))
    else:
        for point in (tree.root, *tree.blocks[tree.central].points):
            assert 2 * sum(tree.weights[block] for block in tree.branches(point)) < tree.total


@pytest.mark.parametrize("seed", range(20))
def test_st_numbering_gives_each_point_an_earlier_and_a_later_neighbour(seed):
    rng = random.Random(seed)
    graph = nx.cycle_graph(12)
    graph.add_edges_from(rng.sample(range(12), 2) for _ in range(seed % 8))
    s, t = rng.sample(range(12), 2)
    order = st_numbering(dict(enumerate(graph.edges)), s, t, rng)
    assert (order[0], order[-1], sorted(order)) == (s, t, list(range(12)))
    for index, point in enumerate(order[1:-1], 1):
        around = [order.index(other) for other in graph[point]]
        assert min(around) < index < max(around)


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
