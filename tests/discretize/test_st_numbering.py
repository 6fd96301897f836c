import random

import networkx as nx
import pytest

from discretize.st_numbering import st_numbering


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
