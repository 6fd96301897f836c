"""TNTP, DIMACS, SteinLib, EPANET, Pajek and networkx's edge lists, and tables of nodes."""

import json

import networkx as nx
import numpy as np
import pytest

from lpgame import read_network
from tests.lpgame.networks.support import read, refusal, said, sample
from tests.lpgame.networks.test_geojson import collection, feature

TNTP, DIMACS, STEINLIB, EPANET, PAJEK = (
    sample(name).decode() for name in ("town_net.tntp", "roads.gr", "tiny.stp", "village.inp", "farm.net")
)


def test_tntp_states_its_unit_in_a_header_and_may_name_other_columns():
    assert read(TNTP.replace("Length ", "Length (ft) ")).unit == "ft"
    old = "<END OF METADATA>\n~ Init node Term node Capacity Length (mi)\n1 2 900 6 3;\n"
    assert (read(old).arcs, read(old).unit) == (((1, 2, 6),), "mi")
    assert read("<END OF METADATA>\n~ from to length capacity ;\n1 2 6 900 ;\n").lengths == (6,)
    assert read(TNTP, length="free_flow_time").total_length == 12


def test_dimacs_problems():
    assert read("p edge 3 2\ne 1 2\ne 2 3\n", unit_lengths=True).arc_count == 2
    assert read("c flow\np min 2 1\nn 1 5\na 1 2 0 40 7\n").lengths == (7,)
    assert read(DIMACS.replace("a 2 1 70", "a 2 1 80"), opposite_arcs="mean").total_length == 205


def test_steinlib_sections():
    extra = "Section Presolve\nE 1 4 7\nEnd\nSection Coordinates\nDD 1 5 6\nDD 2 7 8\nEnd\nEOF"
    network = read(STEINLIB.replace("EOF", extra))
    assert (network.total_length, network.coordinates) == (21, ((5, 6), (7, 8), None, None))
    assert read("SECTION Graph\nNodes 2\nArcs 2\nA 1 2 3\nA 2 1 3\nEND\n").arcs == ((1, 2, 3),)


def test_epanet_units_valves_and_vertices():
    extra = '[valves]\n V1 T1 "Far End" 100 PRV 30\n[JUNCTIONS]\n"Far End" 1\n'
    extra += "[VERTICES]\n P1 200 -50\n[END]\n[PIPES]\nx"
    network = read(EPANET.replace(" Units  LPS", "").replace("[END]", extra))
    assert (network.unit, network.arcs[-1], network.arc_names[0]) == ("ft", ("T1", "Far End", 0), "P1")
    assert network.geometry[0] == ((0, 0), (200, -50), (400, 0))


def test_epanet_keeps_parallel_pipes():
    assert read(EPANET.replace("[PUMPS]", " P5 J2 J1 420 150 110\n[PUMPS]")).total_length == 1720


@pytest.mark.parametrize(
    ("body", "arcs"),
    [
        (
            '*Arcs :1 "roads"\n1 2 3 c Blue l "Lane"\n2 1 3\n*Edges\n2 3 4\n3 2 4',
            [(1, 2, 3), (2, 3, 4), (3, 2, 4)],
        ),
        ("*Edges\n1 2 3\n2 3 w 5", [(1, 2, 3), (2, 3, 1)]),
        ("*Matrix\n0 3 0\n3 0\n4\n0 4 0\n*Partition p\n*Vertices 3\n1\n1\n2", [(1, 2, 3), (2, 3, 4)]),
    ],
)
def test_pajek_sections(body, arcs):
    assert list(read(f"% a project\n*Network n\n*vertices 3\n{body}\n").arcs) == arcs


def test_pajek_lists_and_two_modes():
    assert read("*Vertices 3\n*Edgeslist\n1 2 3\n", unit_lengths=True).arcs == ((1, 2, 1), (1, 3, 1))
    assert read("*Vertices 3 1\n*Matrix\n5 6\n").arcs == ((1, 2, 5), (1, 3, 6))


@pytest.mark.parametrize("delimiter", " ,\t;")
@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_weighted_edgelist])
def test_what_networkx_writes(write, delimiter, tmp_path):
    graph = nx.grid_2d_graph(2, 3)
    for number, edge in enumerate(graph.edges):
        graph.edges[edge].update(note='it\'s {a}, "b": c', ways=[1, (2, 3)], weight=np.float64(number + 0.5))
    write(graph, tmp_path / "list", delimiter=delimiter)
    assert read_network(tmp_path / "list").arcs == read_network(graph).arcs


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (TNTP.rpartition("\t4\t3\t9000")[0], "declares 8 links but lists 7"),
        (
            TNTP.replace("\t9000\t2", "", 1).replace("\t3\t4\t3\t0.15\t4\t0\t0\t1", "\t3\t4"),
            "line 16 should be a link",
        ),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n 2 : 5.0;\n", "holds trips"),
        ("<NUMBER OF NODES> 2\n<END OF METADATA>\n~ Tail Head : Volume Cost ;\n1 2 : 5 6 ;\n", "holds flows"),
        (DIMACS.replace("p sp 4 8", "p sp 4 9"), "declares 9 arcs"),
        (DIMACS.replace("p sp 4 8", "p sp 3 8"), "only 3 nodes"),
        ("p sp 4 9000000\n", "limit of 5,000,000"),
        ("p aux sp co 1\nv 1 2 3\n", "--nodes FILE"),
        ("p max 2 1\na 1 2 9\n", "choose among capacity"),
        (STEINLIB.replace("E 3 4 9\n", ""), "declares 4 edges"),
        (STEINLIB * 2, "second graph"),
        (EPANET.replace("LPS", "BUCKETS"), "a flow unit"),
        (EPANET.replace("J3     T1", "J3     T2"), "'T2', which is not among the nodes"),
        (EPANET.replace("[PIPES]", "[CONDUITS]"), "SWMM"),
        (PAJEK + "4 5 1\n", "vertex 5"),
        (PAJEK * 2, "second network"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "cut short"),
        ("*Vertices 2\n*Edges\n1 2\n", "--unit-lengths"),
        ("New York Boston {'weight': 3}\n", "another delimiter"),
        ("a b {'weight': 3\n", "two nodes and a dict"),
        ("a b {'weight': print(1)}\n", "not a number"),
    ],
    ids=lambda value: ascii(value)[-25:],
)
def test_refusals_name_the_cause(content, words):
    assert words in refusal(content)


@pytest.mark.parametrize(
    "table",
    [
        "Node\tX\tY\t;\n1\t5\t6\t;\n2\t7\t8\t;\n",
        "~ node x y ;\n1 5 6;\n2 7 8;\n",
        "Junctions\n\nzone_id;node_id;y_coord;x_coord\n2;1.0;6,0;5\n1;2.0;8;7\n",
        "1 5 6\n2 7 8\n",
        "c places\np aux sp co 2\nv 1 5 6\nv 2 7 8\n",
        "id,WKT\n1,POINT (5 6)\n2,POINT Z (7 8 9)\n",
        json.dumps(collection(feature([5, 6], "Point", id=1), feature([7, 8], "Point", id=2))),
    ],
)
def test_a_table_of_nodes_places_them(table):
    network = read(TNTP, nodes=table.encode())
    assert (network.coordinates, network.total_length) == (((5, 6), (7, 8), None, None), 17.25)
    assert "lacks 2 nodes: 3, 4" in said(network)


def test_networkx_prints_a_long_line_only_in_part():
    assert read("a b {'geometry': <LINESTRING (1 2, 3...>, 'length': 3}\n").arcs == (("a", "b", 3),)


def test_a_table_of_nodes_names_and_measures(tmp_path):
    (tmp_path / "node.csv").write_text("node_id,name,lat,lon,\n1,Quay,50,4,\n2,,50.004,4\n")
    network = read("from,to\n1,2\n", nodes=tmp_path / "node.csv")
    assert (network.arcs, network.unit) == ((("Quay", "2", pytest.approx(0.4448, abs=1e-4)),), "km")
    assert read("from,to\n1,2\n", nodes=tmp_path / "node.csv", node_names="id").nodes == ("1", "2")
    assert read("from,to\nQuay,Mill\n", nodes=b"id,name,x,y\n1,Quay,0,0\n2,Mill,3,4\n").lengths == (5,)


def test_x_and_y_that_look_like_degrees_are_pointed_out():
    assert "--crs EPSG:4326" in said(read(TNTP, nodes=b"node x y\n1 -96.77 43.61\n2 -96.71 43.60\n"))


def test_a_table_whose_coordinates_are_all_for_other_nodes():
    assert read(TNTP, nodes=b"id,x,y\n1,,\n9,5,6\n").coordinates is None


def test_dimacs_road_maps_are_in_millionths_of_a_degree():
    network = read(
        DIMACS,
        nodes=b"c TIGER/Line nodes coords for graph USA-road-d.NY\np aux sp co 1\nv 1 -73530767 41085396\n",
    )
    assert (network.coordinates[0], network.crs) == ((-73.530767, 41.085396), "EPSG:4326")


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("id,x,y\n8,0,0\n", "none of the network's nodes"),
        ("id,x,y\n1,0,0\n1,0,5\n", "lines 2 and 3 differ"),
        ("id,x,y\n1,0,north\n", "line 2 needs two coordinates"),
        ("id,height,age,size\n1,0,0,0\n", "x and y"),
        ("<graphml/>", "not a table of nodes"),
    ],
)
def test_a_bad_table_of_nodes(table, words):
    assert words in refusal(TNTP, nodes=table.encode())
