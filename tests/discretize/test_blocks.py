import networkx as nx
import pytest

from discretize.blocks import block_tree, find_blocks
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
