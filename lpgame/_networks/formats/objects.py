"""Networks held in Python objects or JSON values: graphs, node-link data and lists of arcs."""

import numbers
from collections.abc import Hashable, Iterable, Mapping
from itertools import chain
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks import limits
from lpgame._networks.draft import Draft, as_flag, is_blank
from lpgame._networks.formats.geojson import TYPES, read_geojson
from lpgame._networks.options import Options
from lpgame._networks.vocabulary import end_columns, listed, matching

_EDGE_LISTS = ("edges", "links", "arcs")


def draft_of_object(source: Any, options: Options) -> Draft | Network:
    if hasattr(source, "is_multigraph"):
        return _from_graph(source, options)
    if hasattr(source, "__geo_interface__"):
        draft = read_geojson(source.__geo_interface__, options)
        if getattr(source, "crs", None) is not None:
            draft.graph["crs"] = str(source.crs)
        return draft
    if type(source).__name__.endswith("EdgeView"):
        raise InputError("give the networkx graph itself, and not its edges")
    if isinstance(source, Mapping):
        return _from_mapping(source, options)
    if hasattr(source, "columns") and hasattr(source, "to_dict"):
        source = source.to_dict("records")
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
        draft = Draft(options, "arc", directed=None)
        _add_records(draft, chain([first], items))
        return draft
    raise InputError("the network has no arcs")


def _from_graph(graph: Any, options: Options) -> Draft:
    draft = Draft(options, "edge", graph.is_directed(), graph=dict(graph.graph))
    draft.nodes = dict(graph.nodes(data=True))
    for number, (tail, head, data) in enumerate(graph.edges(data=True)):
        draft.add_arc(tail, head, number, data)
    return draft


def _from_arcs(arcs: Iterable[Any], options: Options) -> Draft:
    draft = Draft(options, "arc")
    for number, arc in enumerate(arcs):
        shaped = isinstance(arc, Iterable) and not isinstance(arc, str | bytes | Mapping | set | frozenset)
        parts = tuple(arc) if shaped else ()
        if len(parts) not in (2, 3):
            raise InputError(f"arc {number} must be (node, node, length), not {arc!r:.80}")
        data = parts[2] if len(parts) == 3 else None
        what = f"arc {number}"
        attributes = data if isinstance(data, Mapping) else {"length": data}
        draft.add_arc(_node(parts[0], what), _node(parts[1], what), number, attributes)
    draft.plain = list(draft.examples) == ["length"]
    return draft


def _from_mapping(data: Mapping[Any, Any], options: Options) -> Draft | Network:
    if data.get("type") in TYPES or ("features" in data and "geometryType" not in data):
        return read_geojson(data, options)
    if data.get("type") == "Topology" or "geometryType" in data:
        raise InputError("TopoJSON and Esri JSON are not read; export the lines as GeoJSON")
    if "format" in data and isinstance(data.get("network"), dict):
        from discretize.records import read_network_record

        return read_network_record(data["network"])
    members = {str(name).lower(): value for name, value in data.items()}
    found = [name for name in _EDGE_LISTS if name in members]
    if not found:
        raise InputError(
            "expected node-link data with 'edges' or 'links', or GeoJSON with a 'type';"
            f" the members are: {listed(data) or 'none'}"
        )
    filled = [name for name in found if _list(members, name)]
    if any(members[name] != members[filled[0]] for name in filled[1:]):
        raise InputError(f"there are two lists of arcs, {filled[0]!r} and {filled[1]!r}; remove one")
    draft = Draft(options, "edge", as_flag(members.get("directed")))
    if members.get("multigraph") is False:  # With no parallel arcs, an edge listed both ways is one arc.
        draft.directed = True
    about = members.get("graph")
    draft.graph = {**members, **about} if isinstance(about, Mapping) else dict(members)
    draft.graph = {name: draft.graph[name] for name in ("name", "crs", "unit") if name in draft.graph}
    for number, node in enumerate(_list(members, "nodes")):
        attributes = node if isinstance(node, Mapping) else {"id": node}
        name = next((attributes[k] for k in ("id", "ID", "Id", "key", "name") if k in attributes), number)
        draft.add_node(_node(name, f"node {number}"), attributes)
    edges = _list(members, (filled or found)[0])
    if edges and not isinstance(edges[0], Mapping):
        arcs = _from_arcs(edges, options)
        arcs.nodes, arcs.graph, arcs.directed = draft.nodes, draft.graph, draft.directed
        draft = arcs
    else:
        _add_records(draft, edges)
    _resolve_ends(draft)
    return draft


def _list(members: Mapping[str, Any], name: str) -> list[Any] | tuple[Any, ...]:
    value = members.get(name, [])
    if not isinstance(value, list | tuple):
        raise InputError(f"{name!r} must be a list, not {value!r:.40}")
    return value


def _add_records(draft: Draft, records: Iterable[Any]) -> None:
    ends = None
    for number, record in enumerate(records):
        what = f"{draft.place_word} {number}"
        if not isinstance(record, Mapping):
            raise InputError(f"{what} must be an object with a source and a target, not {record!r:.60}")
        ends = ends or _end_keys([str(name) for name in record], draft.options, what)
        for name in ends:
            if name not in record:
                raise InputError(f"{what} has no {name!r}")
        draft.add_arc(_node(record[ends[0]], what), _node(record[ends[1]], what), number, record)
    for name in ends or ():
        draft.examples.pop(name, None)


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


def _node(value: Any, what: str, depth: int = 0) -> Hashable:
    if type(value) is int:
        return value
    if isinstance(value, list):  # JSON's spelling of a tuple
        limits.check_depth(depth)
        return tuple(_node(part, what, depth + 1) for part in value)
    if is_blank(value):
        raise InputError(f"{what} has a node with no name")
    try:
        hash(value)
    except TypeError:
        raise InputError(f"{what} has a node that is not a name or a number: {value!r:.60}") from None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _resolve_ends(draft: Draft) -> None:
    """Match ends to the listed nodes: by id, by the id's text, or by position in the list as D3 does."""
    ends = {*draft.tails, *draft.heads}
    if not draft.nodes or ends <= draft.nodes.keys():
        return
    by_text = {str(node).strip(): node for node in draft.nodes}
    order = list(draft.nodes)
    if len(by_text) == len(order) and all(str(end).strip() in by_text for end in ends):
        meant = {end: by_text[str(end).strip()] for end in ends}
    elif not any(str(end) in by_text for end in ends) and all(_is_index(end, len(order)) for end in ends):
        meant = dict(enumerate(order))
        draft.notices.append("read each edge's ends as positions in the list of nodes")
    else:
        return draft.require_declared_nodes()
    draft.tails = [meant[end] for end in draft.tails]
    draft.heads = [meant[end] for end in draft.heads]


def _is_index(value: Any, count: int) -> bool:
    return isinstance(value, numbers.Integral) and 0 <= int(value) < count
