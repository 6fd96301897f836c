from fractions import Fraction

import networkx as nx
import pytest

from lpgame import Defender, InputError, Network, paper, read_network
from tests.random_networks import random_multigraph
from tests.validation.paper.support import assert_concedes, assert_earns, disguised

QUARTER = Fraction(1, 4)


def has_no_cut_point(network):
    graph = nx.Graph()
    for arc, (tail, head, _) in enumerate(network.arcs):
        nx.add_path(graph, [tail, (arc, 0), (arc, 1), head])
    return nx.is_biconnected(graph)


def two_connected_networks():
    return list(filter(has_no_cut_point, (random_multigraph(seed, 9, nodes=5) for seed in range(300))))


@pytest.mark.parametrize("name", ["figure3", "star:3,2,1", "star:5,1,1", "flower:1,1"])
def test_lemma_4(name):
    network = disguised(name)
    assert_earns(network, paper.halves(network).attacker, QUARTER)
    assert_concedes(network, Defender.uniform(), QUARTER)


def test_lemma_5():
    networks = two_connected_networks()
    assert len(networks) > 10
    for network in networks:
        split = paper.halves(network)
        assert (split.first.share(network), split.second.share(network)) == pytest.approx((0.5, 0.5))
        assert_earns(network, split.attacker, QUARTER)


def test_st_numbering():
    for network in two_connected_networks():
        order = paper.st_numbering(network, 3)
        assert (order[0], order[-1]) == network.arcs[3][:2] and sorted(order) == sorted(network.nodes)
        spans = [sorted((order.index(tail), order.index(head))) for tail, head, _ in network.arcs]
        assert {low for low, _ in spans} == set(range(len(order) - 1))
        assert {high for _, high in spans} == set(range(1, len(order)))
    assert paper.st_numbering("circle") == ["a"]
    with pytest.raises(InputError, match="2-connected"):
        paper.st_numbering("figure3")


def test_theorem_6():
    for seed in range(200):
        network = random_multigraph(seed, 1 + seed % 7, nodes=1 + seed % 7 // 2 + seed % 2)
        expected = has_no_cut_point(network)
        assert paper.is_two_connected(disguised(network, seed)) == expected
        values = [result.value for result in paper.results(network) if "Theorem 6" in result.name]
        assert values == [QUARTER] * expected


def test_a_long_ring_needs_no_recursion():
    ring = Network.from_arcs((i, (i + step) % 3000, step) for i in range(3000) for step in (1, 2))
    assert paper.halves(ring).first.share(ring) == pytest.approx(0.5)


@pytest.mark.parametrize("name", ["figure4", "star:3,3,2,2"])
def test_no_halves_are_found_where_there_are_none(name):
    assert paper.halves(read_network(name)) is None
