"""Networks held in Python objects or JSON values: graphs, node-link data and lists of arcs."""

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks.drafts.draft import Collector, Draft, as_flag, node_name
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import end_columns, listed, matching
from lpgame._networks.formats.frames import is_frame, read_frame
from lpgame._networks.formats.maps.geojson import TYPES, read_geojson
from lpgame._networks.formats.tables.matrix import Square, read_matrix

_EDGE_LISTS = ("edges", "links", "arcs")


def draft_of_object(source: Any, options: Options) -> Draft | Network:
    if is_frame(source):
        return read_frame(source, options)
    if options.format != "edges" and (matrix := _as_matrix(source, options)):
        return matrix
    if options.format == "matrix":
        raise InputError("the source is no adjacency matrix: that has a row of numbers for each column")
    if hasattr(source, "is_multigraph"):
        found = Collector(options, "edge")
        for number, (tail, head, data) in enumerate(source.edges(data=True)):
            found.add_arc(tail, head, number, data)
        return found.draft(
            directed=source.is_directed(), graph=source.graph, nodes=dict(source.nodes(data=True))
        )
    if hasattr(source, "__geo_interface__"):
        draft = read_geojson(source.__geo_interface__, options)
        crs = getattr(source, "crs", None)
        return draft if crs is None else replace(draft, graph={**draft.graph, "crs": str(crs)})
    if type(source).__name__.endswith("EdgeView"):
        raise InputError("give the networkx graph itself, and not its edges")
    if isinstance(source, Mapping):
        return _from_mapping(source, options)
    if isinstance(source, bytes | bytearray) or hasattr(source, "read") or not isinstance(source, Iterable):
        raise InputError(
            f"cannot read a network from {type(source).__name__}; give a path, a built-in's name,"
            " a networkx graph or a list of (node, node, length)"
        )
    items = iter(source)
    for first in items:
        if not isinstance(first, Mapping):
            return _from_arcs(chain([first], items), options)
        if first.get("type") in TYPES and not end_columns([str(name) for name in first]):
            return read_geojson({"type": "FeatureCollection", "features": [first, *items]}, options)
        return _from_records(chain([first], items), Collector(options, "arc"))
    raise InputError("the network has no arcs")


def _as_matrix(source: Any, options: Options) -> Draft | None:
    """The network of an array or a list of lists that is an adjacency matrix."""
    shape: Any = getattr(source, "shape", ())
    if len(shape) == 2 and shape[0] == shape[1] and hasattr(source, "tolist"):
        source = source.tolist()
    kinds = (list, tuple) if options.format == "matrix" else (list,)
    if not isinstance(source, kinds) or not all(
        isinstance(x, kinds) and len(x) == len(source) for x in source
    ):
        return None
    if len(source) < (2 if options.format else 3) or not all(
        x is None or isinstance(x, numbers.Real) for row in source for x in row
    ):
        return None
    rows = [(number, [str(x + 0) if x else "" for x in row]) for number, row in enumerate(source)]
    square = Square(range(len(rows)), rows, 0)
    return replace(read_matrix(square, options), place_word="row") if square.is_meant(options) else None


def _from_arcs(arcs: Iterable[Any], options: Options) -> Draft:
    found = Collector(options, "arc")
    for number, arc in enumerate(arcs):
        shaped = isinstance(arc, Iterable) and not isinstance(arc, str | bytes | Mapping | set | frozenset)
        parts = tuple(arc) if shaped else ()
        if len(parts) not in (2, 3):
            raise InputError(f"arc {number} must be (node, node, length), not {arc!r:.80}")
        data = parts[2] if len(parts) == 3 else None
        what = f"arc {number}"
        attributes = data if isinstance(data, Mapping) else {"length": data}
        found.add_arc(node_name(parts[0], what), node_name(parts[1], what), number, attributes)
    return found.draft(plain=list(found.examples) == ["length"])


def _from_mapping(data: Mapping[Any, Any], options: Options) -> Draft | Network:
    if data.get("type") in TYPES or ("features" in data and "geometryType" not in data):
        return read_geojson(data, options)
    if data.get("type") == "Topology" or "geometryType" in data:
        raise InputError("TopoJSON and Esri JSON are not read; export the lines as GeoJSON")
    if "format" in data and isinstance(data.get("network"), dict):
        from discretize.records import read_network_record

        return read_network_record(data["network"])
    members = {str(name).lower(): value for name, value in data.items()}
    lists = [name for name in _EDGE_LISTS if name in members]
    if not lists:
        raise InputError(
            "expected node-link data with 'edges' or 'links', or GeoJSON with a 'type';"
            f" the members are: {listed(data) or 'none'}"
        )
    filled = [name for name in lists if _list(members, name)]
    if any(members[name] != members[filled[0]] for name in filled[1:]):
        raise InputError(f"there are two lists of arcs, {filled[0]!r} and {filled[1]!r}; remove one")
    # With no parallel arcs, an edge listed both ways is one arc.
    directed = members.get("multigraph") is False or as_flag(members.get("directed"))
    about = {**members, **members["graph"]} if isinstance(members.get("graph"), Mapping) else members
    graph = {name: about[name] for name in ("name", "crs", "unit") if name in about}
    found = Collector(options, "edge")
    for number, node in enumerate(_list(members, "nodes")):
        attributes = node if isinstance(node, Mapping) else {"id": node}
        name = next((attributes[k] for k in ("id", "ID", "Id", "key", "name") if k in attributes), number)
        found.add_node(node_name(name, f"node {number}"), attributes)
    edges = _list(members, (filled or lists)[0])
    as_lists = edges and not isinstance(edges[0], Mapping)
    draft = _from_arcs(edges, options) if as_lists else _from_records(edges, found)
    return _with_listed_ends(replace(draft, nodes=found.nodes, graph=graph, directed=directed))


def _list(members: Mapping[str, Any], name: str) -> list[Any] | tuple[Any, ...]:
    value = members.get(name, [])
    if not isinstance(value, list | tuple):
        raise InputError(f"{name!r} must be a list, not {value!r:.40}")
    return value


def _from_records(records: Iterable[Any], found: Collector) -> Draft:
    ends = None
    for number, record in enumerate(records):
        what = f"{found.place_word} {number}"
        if not isinstance(record, Mapping):
            raise InputError(f"{what} must be an object with a source and a target, not {record!r:.60}")
        ends = ends or _end_keys([str(name) for name in record], found.options, what)
        for name in ends:
            if name not in record:
                raise InputError(f"{what} has no {name!r}")
        found.add_arc(node_name(record[ends[0]], what), node_name(record[ends[1]], what), number, record)
    examples = {name: value for name, value in found.examples.items() if name not in (ends or ())}
    return found.draft(directed=None, examples=examples, end_names=ends or ())


def _end_keys(names: list[str], options: Options, what: str) -> tuple[str, str]:
    if options.ends:
        tail, head = (next(iter(matching(end, names)), end) for end in options.ends)
        return tail, head
    if "source" in names and "target" in names:
        return "source", "target"
    pairs = end_columns(names)
    if len(pairs) != 1:
        raise InputError(
            f"{what} has no 'source' and 'target'; choose among {listed(names)} with --ends FROM,TO"
        )
    return names[pairs[0][0]], names[pairs[0][1]]


def _with_listed_ends(draft: Draft) -> Draft:
    """Match ends to the listed nodes: by id, by the id's text, or by position in the list as D3 does."""
    ends = {*draft.tails, *draft.heads}
    if not draft.nodes or ends <= draft.nodes.keys():
        return draft
    by_text = {str(node).strip(): node for node in draft.nodes}
    order = list(draft.nodes)
    if len(by_text) == len(order) and all(str(end).strip() in by_text for end in ends):
        return draft.renaming({end: by_text[str(end).strip()] for end in ends})
    if any(str(end) in by_text for end in ends) or not all(_is_index(end, len(order)) for end in ends):
        draft.require_declared_nodes()
    return draft.renaming(dict(enumerate(order))).noting(
        "read each edge's ends as positions in the list of nodes"
    )


def _is_index(value: Any, count: int) -> bool:
    return isinstance(value, numbers.Integral) and 0 <= int(value) < count
