"""GraphML, GML and node-link JSON."""

import json
import math
import random

import networkx as nx
import pytest

from lpgame import InputError, read_network
from lpgame._networks.drafts import limits
from tests.lpgame.networks.support import read, refusal, said

WRITERS = {
    "graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "gml": lambda graph: "\n".join(nx.generate_gml(graph)),
    "edges": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
    "links": lambda graph: json.dumps(nx.node_link_data(graph, edges="links")),
}
QUARTER_KM = math.pi / 2 * 6371.0088


def graphml(body, keys=""):
    return (
        f'<graphml>{keys}<graph edgedefault="undirected"><node id="a"/><node id="b"/>{body}</graph></graphml>'
    )


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize("seed", range(3))
def test_what_networkx_writes_reads_like_the_graph(form, seed):
    rng, graph = random.Random(seed), nx.MultiGraph()
    for _ in range(12):
        graph.add_edge(*rng.choices(["a", 'é "&" <b>', "[c] #1", "東"], k=2), Length=10 ** rng.uniform(-9, 9))
    for encoding in ("utf-8", "utf-16"):
        assert read(WRITERS[form](graph).encode(encoding)).arcs == tuple(graph.edges(data="Length"))


@pytest.mark.parametrize("form", WRITERS)
def test_damaged_files_are_read_or_refused_but_never_crash(form):
    graph = nx.MultiDiGraph(
        [(0, 1, {"length": 2, "geometry": "LINESTRING (0 0, 1 1)"}), (1, 0, {"length": 2})]
    )
    graph.add_node(0, x=0.0, y=0.0)
    text, rng, refused = WRITERS[form](graph), random.Random(0), 0
    for _ in range(300):
        start = rng.randrange(len(text))
        try:
            read(
                text[:start] + rng.choice(["", "[", "]", '"', "-", "null"]) + text[start + rng.randrange(9) :]
            )
        except InputError:
            refused += 1
    assert refused > 100


def test_graphml_defaults_and_edges_that_share_an_id():
    keys = '<key id="d" for="edge" attr.name="length"><default>2</default></key>'
    edges = (
        '<edge id="0" source="a" target="b"/><edge id="0" source="a" target="b"><data key="d">3</data></edge>'
    )
    assert read(graphml(edges, keys)).lengths == (2, 3)


def test_graphml_in_its_declared_encoding():
    text = '<?xml version="1.0" encoding="windows-1251"?>' + graphml('<edge source="a" target="b"/>')
    assert read(text.replace('"a"', '"Щёлк"').encode("cp1251"), unit_lengths=True).nodes == ("Щёлк", "b")


def test_xml_entities_are_refused(tmp_path):
    outside = tmp_path / "outside.txt"
    outside.write_text("private")
    for doctype in (
        '[<!ENTITY y "yy"><!ENTITY x "&y;&y;">]',
        f'[<!ENTITY x SYSTEM "{outside.as_uri()}">]',
        f'SYSTEM "{outside.as_uri()}"',
    ):
        message = refusal(f"<!DOCTYPE graphml {doctype}>" + graphml('<edge source="a&x;" target="b"/>'))
        assert "entities" in message
        assert "private" not in message


ZOO = """graph [ Creator "Topology Zoo Toolset"
  node [ id 0 label "A" Longitude 0 Latitude 0 x "1" y "1" ]
  node [ id 1 label "None" Longitude 90 Latitude 0 x "4" y "5" ]
  node [ id 2 label "None" hyperedge 1 x "4" y "6" ]
  node [ id 3 label "Lone" ]
  edge [ source 0 target 1 id "e0" ] edge [ source 0 target 1 id "e1" ] edge [ source 1 target 2 ]
]"""


def test_topology_zoo_habits():
    assert "no coordinates: None (2); use --missing-length" in refusal(ZOO)
    network = read(ZOO, missing_length=5)
    assert network.nodes == ("A", "None (1)", "None (2)")
    assert network.lengths == pytest.approx((QUARTER_KM, QUARTER_KM, 5))
    assert (network.unit, network.coordinates) == ("km", ((0, 0), (90, 0), None))
    assert "dropped 1 isolated node: Lone" in said(network)


def test_a_diagram_is_measured_only_on_request():
    diagram = ZOO.replace("Longitude", "Other")
    assert "--length geometry" in refusal(diagram)
    assert read(diagram, length="geometry").lengths == (5, 5, 1)


@pytest.mark.parametrize(
    ("nodes", "ends", "names"),
    [
        ([{"name": "p"}, {"name": "q"}], (0, 1), ("p", "q")),
        ([{"id": 1}, {"id": 0}], ("0", "1"), (0, 1)),
        ([{"id": [0, 0]}, {"id": [0, 1]}], ([0, 0], [0, 1]), ("(0, 0)", "(0, 1)")),
    ],
)
def test_node_link_ends_find_their_nodes(nodes, ends, names):
    assert read({"nodes": nodes, "links": [{"source": ends[0], "target": ends[1], "dist": 1}]}).nodes == names


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (graphml('<edge source="a" target="b">'), "malformed or cut short at line 1"),
        (graphml('<edge source="a" target="c"/>'), "'c', which is not among the nodes"),
        (graphml('<edge source="a"/>'), "no target"),
        (graphml('<node id="a"/>'), "declared twice"),
        (graphml("<hyperedge/>"), "hyperedge"),
        (graphml("</graph><graph>"), "second graph"),
        (graphml("<x>" * 200), "nested deeper"),
        ('<?xml version="1.0"?><svg/>', "its root is <svg>"),
        (ZOO[:-1], "cut short"),
        (ZOO + "]", "malformed at line 7"),
        (ZOO + ZOO, "second graph"),
        ("graph [ edge [ source 1 target 2 target 3 ] ]", "exactly one target"),
        ("graph [" + " a [" * 200, "nested deeper"),
        ("[" * 200_000, "nested deeper"),
        ('{"edges": [', "cut short"),
        ('{"edges": [[1, 2, 3],]}', "trailing comma"),
        ({"hello": 1}, "the members are: hello"),
        ({"edges": [[1, 2, 3]], "links": [[1, 2, 4]]}, "two lists"),
        ({"edges": [{"source": 1, "target": None, "length": 1}]}, "edge 0 has a node with no name"),
        ({"edges": [{"source": 1, "target": 2, "length": True}]}, "not a number"),
        ({"edges": [{"source": 1, "target": 2, "length": 10**400}]}, "too large"),
        ("digraph G { a -> b }", "DOT"),
    ],
    ids=lambda value: ascii(value)[-30:],
)
def test_malformed_files_are_refused_with_the_cause(content, words):
    assert words in refusal(content)


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ARCS", "MOST_NODES", "MOST_ATTRIBUTES"])
@pytest.mark.parametrize("form", WRITERS)
def test_limits_hold(form, limit, monkeypatch, tmp_path):
    path = tmp_path / "network"
    path.write_text(WRITERS[form](nx.Graph([(i, i + 1, {"length": 1, "a": 1, "b": 1}) for i in range(3)])))
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="limit"):
        read_network(path)
