from fractions import Fraction

import networkx as nx
import pytest

from lpgame import Anywhere, AtNode, AtPoint, InputError, paper
from tests.random_networks import random_multigraph
from tests.validation.paper.support import assert_concedes, disguised


def centroids_by_brute_force(network):
    """With whole lengths, a centroid lies a whole number of half units along an arc."""
    graph, points = nx.Graph(), {node: AtNode(node) for node in network.nodes}
    for arc, (tail, head, length) in enumerate(network.arcs):
        quarters = int(4 * length)
        nx.add_path(graph, [tail, *((arc, i) for i in range(1, quarters)), head])
        points |= {(arc, i): AtPoint(arc, i / quarters) for i in range(2, quarters, 2)}
    for key, point in points.items():
        pieces = nx.connected_components(nx.restricted_view(graph, [key], []))
        branches = sorted((Fraction(len(graph.edges(piece)), graph.size()) for piece in pieces), reverse=True)
        if 2 * branches[0] <= 1:
            yield paper.Centroid(point, tuple(branches))


def test_lemma_7():
    kinds = set()
    for seed in range(30):
        tree = random_multigraph(seed, 1 + seed % 7, nodes=2 + seed % 7, whole=True)
        found = paper.centroid(tree)
        assert [found] == list(centroids_by_brute_force(tree))
        assert paper.centroid(disguised(tree, seed)).branches == found.branches
        kinds.add(type(found.point))
    assert kinds == {AtNode, AtPoint}


def test_section_4_5():
    kinds = set()
    for seed in range(60):
        network = random_multigraph(seed, 5, whole=True)
        found = paper.centroid(network)
        assert found == next(centroids_by_brute_force(network), None)
        kinds.add(found and type(found.point))
    assert kinds == {AtNode, AtPoint, None}
    assert paper.centroid("figure3") is None and paper.centroid("figure4") is None


@pytest.mark.parametrize(
    ("name", "bound"), [("flower:1,1,1", "3/13"), ("star:3,3,2,2", "15/68"), ("star:5,1,1", "1/4")]
)
def test_lemma_8(name, bound):
    network = disguised(name)
    assert paper.centroid_bound(paper.centroid(network).radius) == Fraction(bound)
    assert_concedes(network, paper.centroid_defender(network), Fraction(bound))


def test_the_centroid_gets_probability_one_minus_p():
    expected = {Anywhere(): 12 / 13, AtNode("centre"): 1 / 13}
    assert paper.centroid_defender("star:1,1,1").marginal() == pytest.approx(expected)


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="figure4 has no centroid"):
        paper.centroid_defender("figure4")
    with pytest.raises(InputError, match="at most 1/2"):
        paper.centroid_bound(3)
