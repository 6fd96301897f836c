"""Networks from whatever the user has."""

import csv
import json
import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._builtins import builtin


def read_network(source: Any, *, length: str | None = None, largest_component: bool = False) -> Network:
    """The network that `source` gives: a `Network`, a built-in's name, a file, a graph or arcs."""
    if isinstance(source, str | os.PathLike):
        if source == "-":
            return read_bytes(
                sys.stdin.buffer.read(), "stdin", length=length, largest_component=largest_component
            )
        if os.path.isfile(source):
            path = Path(source)
            return read_bytes(
                path.read_bytes(), path.name, length=length, largest_component=largest_component
            )
        source = builtin(str(source))
    if hasattr(source, "is_multigraph"):
        edges = [{**data, "source": u, "target": v} for u, v, data in source.edges(data=True)]
        source = {"nodes": [{**data, "id": n} for n, data in source.nodes(data=True)], "edges": edges}
    if isinstance(source, dict):
        edges = source.get("edges", source.get("links", []))
        key = length or next(
            (k for k in ("length", "dist", "distance", "weight") if edges and k in edges[0]), None
        )
        if key is None:
            raise InputError("no lengths found")
        places = {n["id"]: tuple(n["pos"]) for n in source.get("nodes", []) if "pos" in n}
        source = Network.from_arcs(
            ((e["source"], e["target"], e.get(key)) for e in edges), coordinates=places
        )
    network = source if isinstance(source, Network) else Network.from_arcs(source)
    if largest_component:
        return Network.from_arcs((network.arcs[arc] for arc in network.components[0]), name=network.name)
    return network


def read_bytes(data: bytes, name: str, **options: Any) -> Network:
    """The network in the content of a file called `name`."""
    text = data.decode("utf-8-sig")
    if text.lstrip().startswith("{"):
        return replace(read_network(json.loads(text), **options), name=name)
    rows = [row[:3] for row in csv.reader(text.splitlines()) if row][1:]
    return replace(read_network(rows, **options), name=name)
