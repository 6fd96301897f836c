import random

import networkx as nx
import pytest

from discretize.disjoint_sets import DisjointSets


@pytest.mark.parametrize("seed", range(10))
def test_the_sets_are_the_components_and_the_least_member_leads(seed):
    rng, sets, graph = random.Random(seed), DisjointSets(), nx.empty_graph(40)
    for _ in range(35):
        one, other = rng.randrange(40), rng.randrange(40)
        assert sets.join(one, other) != nx.has_path(graph, one, other)
        graph.add_edge(one, other)
    assert all(sets.leader(node) == min(nx.node_connected_component(graph, node)) for node in graph)
