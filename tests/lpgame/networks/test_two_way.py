"""A two-way street is one arc, and true parallel arcs stay."""

import random

import networkx as nx
import pytest

from lpgame import read_network
from tests.lpgame.networks.support import read, said

NORTH, SOUTH = [(0, 0), (5, 5), (10, 0)], [(0, 0), (5, -5), (10, 0)]


def directed(*edges, **options):
    return read_network(nx.MultiDiGraph(edges), **options)


@pytest.mark.parametrize(
    ("there", "back", "count"),
    [
        ({}, {}, 1),
        ({}, {"length": 100.001}, 1),
        ({}, {"length": 130}, 2),
        ({"oneway": True, "osmid": 1}, {"oneway": True, "osmid": 2}, 2),
        ({"oneway": "True"}, {"oneway": "False"}, 2),
        ({"oneway": True, "osmid": [1, 2]}, {"oneway": True, "osmid": [2, 1]}, 1),
        ({"geometry": NORTH}, {"geometry": NORTH[::-1]}, 1),
        ({"geometry": NORTH}, {"geometry": SOUTH[::-1]}, 2),
    ],
)
def test_opposite_edges_merge_only_if_they_are_one_street(there, back, count):
    network = directed(("a", "b", {"length": 100} | there), ("b", "a", {"length": 100} | back))
    assert network.arc_count == count
    assert ("merged" if count == 1 else "parallel") in said(network)


@pytest.mark.parametrize("seed", range(20))
def test_a_shuffled_street_graph_gives_back_its_streets(seed):
    rng = random.Random(seed)
    streets = [(rng.randrange(4), rng.randrange(4), rng.randint(1, 3), rng.random() < 0.3) for _ in range(25)]
    edges = [
        (*ends, {"length": length, "oneway": oneway, "osmid": way})
        for way, (u, v, length, oneway) in enumerate(streets)
        for ends in [(u, v), (v, u)][: 2 - oneway]
    ]
    rng.shuffle(edges)
    found = sorted((*sorted(arc[:2]), arc[2]) for arc in directed(*edges).arcs)
    assert found == sorted((*sorted(street[:2]), street[2]) for street in streets)


def test_streets_are_matched_by_length_whatever_weighs_them():
    edges = [("a", "b", {"length": 1, "worth": 4}), ("b", "a", {"length": 1, "worth": 6})]
    edges.append(("b", "a", {"length": 9, "worth": 4}))
    assert directed(*edges, length="worth").lengths == (5, 4)
    assert directed(*edges[::2], unit_lengths=True).lengths == (1, 1)


def test_equal_loops_stay_unless_drawn_in_reverse():
    ring = [(0, 0), (1, 0), (0, 1), (0, 0)]
    assert directed((0, 0, {"length": 1}), (0, 0, {"length": 1})).arc_count == 2
    assert directed((0, 0, {"geometry": ring}), (0, 0, {"geometry": ring[::-1]})).arc_count == 1


def test_a_table_that_lists_every_arc_both_ways_is_merged_and_says_so():
    table = "a,b,1\nb,a,1\nb,c,2\nc,b,2\n"
    assert read(table).lengths == (1, 2)
    assert "--opposite-arcs keep" in said(read(table))
    assert read(table, opposite_arcs="keep").arc_count == 4


def test_a_circle_in_a_table_is_kept_and_says_so():
    table = "a,b,1\nb,a,1\nb,c,2\n"
    assert read(table).arc_count == 3
    assert "--opposite-arcs merge" in said(read(table))
    assert read(table, opposite_arcs="merge").lengths == (1, 2)


def test_only_directed_rows_merge():
    assert read("from,to,length,directed\na,b,1,1\nb,a,1,1\nb,c,2,0\nc,b,2,0\n").lengths == (1, 2, 2)


def test_undirected_sources_keep_every_arc():
    arcs = [("a", "b", 1), ("b", "a", 1), ("b", "c", 2), ("c", "b", 2)]
    assert read_network(arcs).arcs == tuple(arcs)
    edges = [{"source": u, "target": v, "length": x} for u, v, x in arcs]
    assert read({"directed": False, "multigraph": True, "edges": edges}).arc_count == 4
    assert read({"directed": False, "multigraph": False, "edges": edges}).arc_count == 2
