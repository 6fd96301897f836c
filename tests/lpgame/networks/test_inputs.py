"""Ordinary files that were once misread or refused, and other files of the same kinds."""

import json
import math
import re

import pyproj
import pytest

from lpgame import InputError, read_network
from lpgame._networks.reading import read_bytes
from tests.lpgame.networks.support import INPUTS, read, refusal, said, sample
from tests.lpgame.networks.test_geojson import collection, feature


@pytest.mark.parametrize(
    ("name", "options", "arcs", "total", "unit", "notice"),
    [
        ("gephi_default_weights.graphml", {}, 3, "5.893", "km", "--length weight"),
        ("gephi_default_weights.graphml", {"length": "weight"}, 3, "3.0", None, ""),
        ("counts_first.txt", {}, 6, "148.0", None, "--format edges"),
        ("counts_first.txt", {"format": "edges"}, 7, "150.0", None, ""),
        ("bare_matrix.csv", {"format": "matrix"}, 3, "13.0", None, ""),
        ("bare_matrix.csv", {"format": "edges"}, 3, "9.0", None, ""),
        ("named_ends.geojson", {}, 3, "600.0", None, "--snap 0"),
        ("named_ends.geojson", {"snap": 0}, 5, "600.0", None, ""),
        ("unequal_two_way.csv", {}, 8, "507.0", None, "--opposite-arcs mean"),
        ("unequal_two_way.csv", {"opposite_arcs": "mean"}, 4, "253.5", None, "2 differed"),
        ("roads.gr", {}, 4, "200.0", None, ""),
        ("foreign_namespace.graphml", {}, 2, "7.0", None, "foreign"),
        ("nested_directed.graphml", {}, 2, "7.0", None, "--opposite-arcs keep"),
        ("mercator_with_heights.geojson", {}, 1, "1246.0", "m", "--crs plane"),
        ("grads.geojson", {}, 1, "1200.9", "m", ""),
        ("igraph_names.graphml", {}, 2, "32.0", None, "--node-names id"),
        ("town_net.tntp", {}, 4, "17.25", None, "--opposite-arcs keep"),
        ("town_net.tntp", {"opposite_arcs": "keep"}, 8, "34.5", None, ""),
        ("village.inp", {}, 5, "1300.0", "m", "1 pump"),
        ("tiny.stp", {}, 4, "21.0", None, ""),
        ("farm.net", {}, 4, "21.5", None, ""),
        ("labelled_matrix.csv", {}, 4, "34.0", None, ""),
        ("networkx_default.edgelist", {}, 4, "21.5", None, ""),
        ("tuple_nodes.edgelist", {}, 4, "11.0", None, ""),
        ("yed_labels.graphml", {}, 3, "39.5", None, "--node-names id"),
        ("three_units.csv", {}, 3, "2450.0", "m", "--length"),
    ],
)
def test_each_input_has_its_right_value(name, options, arcs, total, unit, notice):
    network = read_network(INPUTS / name, **options)
    assert (network.arc_count, network.unit) == (arcs, unit)
    assert round(network.total_length, len(total.partition(".")[2])) == float(total)
    assert notice in said(network)


@pytest.mark.parametrize(
    ("name", "options", "nodes"),
    [
        ("igraph_names.graphml", {}, ("Hall", "East", "Tower")),
        ("igraph_names.graphml", {"node_names": "id"}, ("n0", "n1", "n2")),
        ("yed_labels.graphml", {}, ("Hall", "East", "Tower")),
        ("farm.net", {}, ("Old Gate", "Shed", "Barn", "Well")),
        ("named_ends.geojson", {}, ("J1", "J2", "J3", "J4")),
        ("tuple_nodes.edgelist", {}, ("(0, 0)", "(1, 0)", "(0, 1)", "(1, 1)")),
    ],
)
def test_nodes_have_the_names_of_the_file(name, options, nodes):
    assert read(sample(name), **options).nodes == nodes


def test_ids_that_mean_something_stay_names():
    text = re.sub(r'"n(\d)"', r'"room \1"', sample("igraph_names.graphml").decode())
    assert (read(text).nodes[0], read(text, node_names="name").nodes[0]) == ("room 0", "Hall")


def test_igraph_and_yed_write_gml_too():
    body = 'graph [ node [ id 0 name "Hall" ] node [ id 1 name "East" ] edge [ source 0 target 1 {} ] ]'
    assert read('Creator "igraph version 1"\n' + body.format("weight 2")).arcs == (("Hall", "East", 2),)
    assert read('Creator "yFiles"\n' + body.format('label "12 m"')).arcs == ((0, 1, 12),)


def test_yed_labels_with_their_models_and_a_name_beside_the_number():
    text = sample("yed_labels.graphml").decode()
    text = text.replace(
        "Hall</y:NodeLabel>", "Great\nHall<y:LabelModel>\n<y:Smart/></y:LabelModel>\n</y:NodeLabel>"
    )
    network = read(text.replace("<y:EdgeLabel>12", "<y:EdgeLabel>Gallery</y:EdgeLabel><y:EdgeLabel>12"))
    assert (network.arcs[0], network.arc_names[0]) == (("Great Hall", "East", 12), "Gallery")
    assert network.coordinates[1] == (135, 15)
    assert "has no length" in refusal(text.replace(">20<", ">stairs<"))


def test_a_default_namespace_can_be_foreign_and_graphml_can_have_a_prefix():
    text = sample("foreign_namespace.graphml").decode()
    stranger = '<edge xmlns="urn:x" source="a" target="c"><edge source="a" target="c"/></edge></graph>'
    assert read(text.replace("</graph>", stranger)).total_length == 7
    prefixed = '<g:edge xmlns:g="http://graphml.graphdrawing.org/xmlns" source="a" target="c"/></graph>'
    assert read(text.replace("</graph>", prefixed)).total_length == 8


def test_an_undirected_graph_inside_a_directed_one_keeps_its_parallel_arcs():
    text = (
        sample("nested_directed.graphml")
        .decode()
        .replace('"directed"', '"x"')
        .replace('"undirected"', '"directed"')
    )
    assert read(text.replace('"x"', '"undirected"')).total_length == 11


def test_a_weight_of_one_yields_to_lengths_and_maps_but_not_to_a_layout():
    assert read("from,to,weight,length\na,b,1,5\nb,c,1.0,6\n").lengths == (5, 6)
    layout = (
        sample("gephi_default_weights.graphml").replace(b'"latitude"', b'"y"').replace(b'"longitude"', b'"x"')
    )
    network = read(layout)
    assert (network.lengths, network.unit, network.crs) == ((1, 1, 1), None, None)
    assert "--length geometry" in said(network)


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        ("3 3\n1 2 5\n2 3 6\n3 1 7\n", 3),
        ("# roads\n3,2\nfrom,to,length\na,b,5\nb,c,6\n", 2),
        ("4 4 3\n0 1 5\n1 2 6\n2 3 7\n", 3),
        ("3 2 9 9\n1 2 5\n2 1 5\n2 3 6\n3 2 6\n", 2),
        ("from,to,length\n3,2,5\n1,2,4\n1,3,4\n", 3),
        ("# u v weight\n3 2 5\n1 2 4\n1 3 4\n", 3),
        ("2 1 3\n1 2 4\n", 2),
        ("5 6 2\n1 2 5\n2 3 6\n3 5 7\n", 4),
        ("9 3 2\n1 2 5\n2 3 6\n3 9 7\n", 4),
    ],
)
def test_counts_are_no_arc_only_if_they_agree(content, arcs):
    assert read(content).arc_count == arcs


def test_counts_that_nearly_agree_are_pointed_out():
    assert "lost or gained rows" in said(read(sample("counts_first.txt").replace(b"2 4 12\n", b"")))


def test_a_title_with_brackets_is_no_tuple():
    assert read("Corridors (floor 1, east)\nfrom,to,length\na,b,1\n").arcs == (("a", "b", 1),)


@pytest.mark.parametrize(
    "content",
    [
        ",a,b,c\na,0,4,inf\nb,4,,2.0\nc,inf,2,0\n",
        "a b c\na 0 4 0\nb 4 0 2\nc 0 2 0\n",
        "Distances\n\nfrom/to;a;b;c\nc;-;2,0;-\nb;4;-;2\na;-;4;-\n",
        ",a,b,c\na\nb,4\nc,0,2\n",
        "a,b,c\n0,4,0\n4,0,2\n0,2,0\n",
        ",A,B,C,Total\n,m,m,m,m\na,\uff10,4,0,4\nb,4,0,2,6\nc,0,2,0,2\nTotal,4,6,2,12\n",
        "a,0,4,0\nb,4,0,2\nc,0,2,0\n",
    ],
)
def test_matrices_with_names(content):
    assert {(*sorted((u, v)), x) for u, v, x in read(content).arcs} == {("a", "b", 4), ("b", "c", 2)}


@pytest.mark.parametrize(
    "content",
    [sample("bare_matrix.csv"), "0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n", "0,1,2\n0,4,7\n4,0,2\n7,2,0\n"],
)
@pytest.mark.parametrize("options", [{}, {"unit_lengths": True}])
def test_a_bare_square_is_ambiguous(content, options):
    assert "--format matrix" in refusal(content, **options)


def test_a_name_on_one_side_of_a_matrix_only_is_pointed_out():
    assert "has not for 'Well', 'Wel'" in refusal(sample("labelled_matrix.csv").replace(b"\nWell", b"\nWel"))


@pytest.mark.parametrize("empty", ["", "-", "inf"])
def test_the_first_row_of_a_bare_matrix_is_not_taken_for_names(empty):
    content = sample("bare_matrix.csv").decode().replace("0", empty)
    assert "--format matrix" in refusal(content)
    assert read(content, format="matrix").total_length == 13


def test_a_short_list_is_no_matrix_by_chance():
    assert read("a,1,2\n1,2,5\n2,3,7\n").total_length == 14


def test_a_matrix_that_is_not_symmetric_is_directed():
    content = ",a,b\na,0,4\nb,6,0\n"
    assert (read(content).lengths, read(content, opposite_arcs="mean").lengths) == ((4, 6), (5,))


def test_columns_in_several_units_must_agree():
    assert read("from,to,miles,length\na,b,0.7,1200\nb,c,3.1,5000\n").unit == "mi"
    assert "choose one" in refusal("from,to,length_m,length_km\na,b,1200,1.2\nb,c,450,0.48\n")


def pipes(change):
    data = json.loads(sample("named_ends.geojson"))
    change(data["features"])
    return data


def test_named_ends_survive_reversed_lines_and_small_gaps():
    def change(features):
        features[2]["geometry"]["coordinates"] = [[1100, 1200], [1200, 1200], [1200.01, 1100]]

    network = read(pipes(change))
    assert network.arcs == (("J1", "J2", 200), ("J3", "J4", 200), ("J2", "J4", 200))
    assert network.geometry[2][0] == (1200.01, 1100)


def test_names_that_disagree_with_the_drawing_are_the_topology_only_on_request():
    data = pipes(lambda features: features[2]["properties"].update(start_node_name="J3"))
    assert read(data).arc_count == 5
    assert "--ends start_node_name,end_node_name" in said(read(data))
    assert read(data, ends=["start_node_name", "END_NODE_NAME"]).arcs[2] == ("J3", "J4", 200)


def test_house_numbers_are_no_nodes():
    blocks = [feature([[i, 0], [i + 1, 0]], **{"from": 100 * i, "to": 100 * i + 99}) for i in range(3)]
    assert len(read(collection(*blocks)).components) == 1


def test_valves_and_pipes_that_lie_side_by_side_stay():
    def pipe(name, tail, head, *line):
        return feature(list(line), name=name, start=tail, end=head)

    data = collection(
        pipe("p", "a", "b", [0, 0], [5, 0]),
        pipe("q", "a", "b", [0, 0], [5, 0]),
        pipe("v", "b", "c", [5, 0], [5, 0]),
    )
    assert read(data, crs="plane").arcs == (("a", "b", 5), ("a", "b", 5), ("b", "c", 0))


@pytest.mark.parametrize(
    "crs",
    [
        "+proj=merc +ellps=WGS84 +towgs84=1,2,3",
        "EPSG:3395+5773",
        "+proj=longlat +datum=WGS84 +pm=paris",
        pyproj.CRS("EPSG:4807").to_wkt("WKT1_GDAL"),
    ],
    ids=lambda crs: crs[:25],
)
def test_a_line_is_as_long_in_any_system(crs):
    line = [(10, 60), (10.01, 60.01)]
    there = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True)
    network = read(collection([list(there.transform(*point)) for point in line], crs=crs))
    assert network.total_length == pytest.approx(read(collection(line)).total_length, rel=1e-3)
    back = pyproj.Transformer.from_crs(network.crs, "EPSG:4326", always_xy=True)
    assert back.transform(*network.coordinates[0]) == pytest.approx(line[0])


def test_a_length_that_was_measured_on_a_world_map_is_not_used():
    line = [[0, 8_399_738], [1000, 8_399_738]]
    assert math.isclose(
        read(collection(feature(line, Shape_Leng=1000), crs="EPSG:3857")).total_length, 501.26, rel_tol=1e-4
    )


@pytest.mark.parametrize("crs", ["+proj=longlat +nadgrids=/tmp/grid", "+proj=utm +zone=1 +init=../own:1"])
def test_a_system_cannot_name_a_file(crs):
    assert "names a file" in refusal(collection([[0, 0], [1, 1]], crs=crs))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("named_ends.geojson", {"ends": ["here", "there"]}),
        ("named_ends.geojson", {"nodes": b"id,x,y\nJ1,0,0\n"}),
        ("igraph_names.graphml", {"format": "pajek"}),
        ("igraph_names.graphml", {"node_names": "title"}),
        ("three_units.csv", {"layer": "roads"}),
        ("three_units.csv", {"sheet": "1"}),
        ("three_units.csv", {"format": "gexf"}),
        ("labelled_matrix.csv", {"format": "matrix", "ends": ["1", "2"]}),
        ("roads.gr", {"ends": ["2", "3"]}),
        ("roads.gr", {"delimiter": ","}),
        ("roads.gr", {"crs": "EPSG:4326"}),
    ],
)
def test_an_option_that_cannot_apply_is_an_error_unless_it_is_shared(name, options):
    assert "cannot apply" in refusal(sample(name), **options)
    network = read_bytes(sample(name), name, shared=True, **options)
    assert network.arcs == read(sample(name)).arcs
    assert "cannot apply" in said(network)


@pytest.mark.parametrize("options", [{"format": "matrix"}, {"layer": "a"}, {"sheet": 1}, {"nodes": "n.csv"}])
def test_options_for_files_do_not_apply_to_a_built_in(options):
    with pytest.raises(InputError, match="cannot apply"):
        read_network("figure4", **options)
