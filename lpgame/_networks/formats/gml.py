"""GML. networkx's reader refuses the parallel edges and repeated labels of many Topology Zoo files."""

import html
import re
from dataclasses import replace
from typing import Any

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft, as_flag, with_igraph_names
from lpgame._networks.drafts.options import Options

_GAP = r"(?:\s++|\#.*+)*+"
_ENTRY = re.compile(
    rf"""{_GAP}(?:(\])|([^\W\d][\w.-]*+){_GAP}(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\Z)|(?=.))"""
)
_ENTITY = re.compile(r"&#?\w{1,10};")
_WHOLE = re.compile(r"[+-]?[0-9]{1,30}")


def read(text: str, options: Options) -> Draft:
    found = Collector(options, "line")
    block: dict[str, Any] = {}
    outer: list[tuple[str, int, dict[str, Any]]] = []
    line, counted = 1, 0
    for entry in _ENTRY.finditer(text):
        close, name, opens, quoted, bare, done = entry.groups()
        if name and not opens:
            value = bare or _ENTITY.sub(lambda entity: html.unescape(entity[0]), quoted)
            if name.lower() in ("id", "source", "target") and len(outer) > 1:
                name, value = name if name.lower() in block else name.lower(), _id(value)
            if block.setdefault(name, value) != value and (name in ("source", "target") or found.keeps(name)):
                block[name] = (block[name], value)
            continue
        line += text.count("\n", counted, entry.end())
        counted = entry.end()
        if opens:
            if not outer and name.lower() == "graph" and "graph" in block:
                raise InputError(f"a second graph starts at line {line}; give one graph a file")
            outer.append((name.lower(), line, block))
            limits.check_depth(len(outer))
            block = {}
        elif close and outer:
            kind, start, parent = outer.pop()
            if [name for name, _, _ in outer] == ["graph"] and kind in ("node", "edge"):
                _add(found, kind, start, block)
            else:
                parent[kind] = block
            block = parent
        elif done is None:
            raise InputError(f"the GML is malformed at line {line}: {text[counted : counted + 30]!r}")
    if outer:
        raise InputError(
            f"the GML is cut short: the '{outer[-1][0]} [' of line {outer[-1][1]} is never closed"
        )
    graph, creator = block["graph"], str(block.get("Creator", "")).lower()
    draft = found.draft(graph=graph, directed=bool(as_flag(graph.get("directed"))), labels="label")
    draft.require_declared_nodes()
    if "yfiles" in creator:
        return replace(draft, numbered_labels="label")
    return with_igraph_names(draft) if "igraph" in creator else draft


def _id(value: str) -> str | int:
    return int(value) if _WHOLE.fullmatch(value) else value


def _add(found: Collector, kind: str, line: int, block: dict[str, Any]) -> None:
    needed = ("id",) if kind == "node" else ("source", "target")
    for name in needed:
        if not isinstance(block.get(name), str | int):
            raise InputError(f"the {kind} at line {line} needs exactly one {name}")
    if kind == "node":
        found.add_node(block.pop("id"), block)
    else:
        found.add_arc(block.pop("source"), block.pop("target"), line, block)
