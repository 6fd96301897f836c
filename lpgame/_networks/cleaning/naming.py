"""Giving the nodes their names, and what a second table says of them."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from discretize.errors import InputError
from discretize.network import Position
from lpgame._base.text import counted
from lpgame._networks.drafts.draft import DEGREE_AXES, NAME_ATTRIBUTES, Draft, is_blank
from lpgame._networks.drafts.node_table import AXES, ID_KEYS, NAME_KEYS, POINT_KEYS, NodeTable
from lpgame._networks.drafts.numbers import coordinate, is_missing
from lpgame._networks.drafts.options import InapplicableError
from lpgame._networks.drafts.vocabulary import key, listed, matching

_PAIR = re.compile(r"(?i)\s*+(?:SRID=\d+;)?(?:POINT\s*+Z?M?\s*+)?[(\[]?\s*+([^\s,]++)[\s,]++([^\s,)\]]++)")


def name_nodes(draft: Draft) -> Draft:
    """Name the nodes by their labels. A label that repeats gets the node's id too."""
    wanted = draft.options.node_names
    attribute = draft.labels
    if wanted:
        attributes = dict.fromkeys(str(name) for data in draft.nodes.values() for name in data)
        attribute = next(iter(matching(wanted, attributes)), None)
        if attribute is None and wanted.lower() != "id":
            raise InapplicableError("node_names", f"no node has an attribute {wanted!r}")
    if attribute is None:
        return draft
    labels = {node: _text(data.get(attribute)) for node, data in draft.nodes.items()}
    if not any(labels.values()):
        return draft
    labels = {
        node: labels.get(node) or str(node)
        for node in dict.fromkeys((*draft.nodes, *draft.tails, *draft.heads))
    }
    uses = Counter(labels.values())
    names = {node: text if uses[text] == 1 else f"{text} ({node})" for node, text in labels.items()}
    if len(set(names.values())) < len(names):
        return draft
    if draft.label_notice and not wanted:
        draft = draft.noting(f"named the nodes by {draft.label_notice}; --node-names id keeps their ids")
    return draft.renaming(names, nodes={names[node]: data for node, data in draft.nodes.items()})


def _text(value: Any) -> str:
    return "" if is_blank(value) else str(value).strip()


def _spelling(node: Any) -> str:
    """One text for 7, 7.0 and "7"."""
    text = " ".join(_text(node).split())
    return text.partition(".")[0] if "." in text and re.fullmatch(r"-?\d+\.0*", text) else text


def join_node_table(draft: Draft, table: NodeTable) -> Draft:
    """Give each node the coordinates and the name in its row."""
    if draft.drawn:
        raise InapplicableError("nodes", "these lines have coordinates of their own")
    ends = dict.fromkeys((*draft.tails, *draft.heads))
    id_column, rows = _rows_of(draft, table, list(ends))
    columns = {key(name): name for name in reversed(list(table.columns))}
    axes, points = _points(table, columns)
    wanted = matching(draft.options.node_names, table.columns) if draft.options.node_names else []
    label = next(
        iter(wanted or [columns[x] for x in NAME_KEYS if columns.get(x, id_column) != id_column]), None
    )
    if not (label or any(points)):
        raise InputError(
            f"--nodes: the table gives no coordinates and no names; its columns are {listed(table.columns)}"
        )
    nodes = {node: dict(draft.nodes.get(node, {})) for node in (*draft.nodes, *ends)}
    changes: dict[str, Any] = {"nodes": nodes}
    if any(points):
        kept = (*NAME_ATTRIBUTES, key(draft.options.node_names or "id"))
        for data in nodes.values():
            for name in [name for name in data if key(str(name)) not in kept]:
                del data[name]
        crs = table.crs or (None if draft.lines or axes in DEGREE_AXES else draft.graph.get("crs"))
        changes |= {"corners": (), "lines": (), "graph": {**draft.graph, "crs": crs, "node table": True}}
    named = label is not None and any(_text(table.columns[label][row]) for row in rows.values())
    attribute = label if wanted else draft.labels or "label"
    for node, row in rows.items():
        if point := points[row]:
            nodes[node].update(zip(axes, point, strict=True))
        if label and (name := _text(table.columns[label][row])):
            nodes[node][attribute] = name
    if named:
        changes |= {"labels": attribute, "label_notice": f"the column {label!r} of their table"}
    notices = list(table.notices)
    if absent := [node for node in ends if node not in rows]:
        notices.append(f"the nodes' table lacks {counted(len(absent), 'node')}: {listed(absent, 5)}")
    return draft.noting(*notices, **changes)


def _rows_of(draft: Draft, table: NodeTable, ends: list[Hashable]) -> tuple[str, dict[Hashable, int]]:
    """The column that identifies the nodes, and each node's row."""
    names = list(table.columns)
    likely = [name for wanted in (*ID_KEYS, *NAME_KEYS) for name in names if key(name) == wanted]
    others = [
        name for name in names[:1] + ["index"] * ("index" in names) if not any(key(name) in x for x in AXES)
    ]
    spellings = [{_spelling(node): node for node in ends}]
    if draft.labels:
        spellings.append({_spelling(draft.nodes.get(node, {}).get(draft.labels)): node for node in ends})
    best: tuple[int, str, Sequence[str], dict[str, Hashable]] = (0, "", (), {})
    for name in dict.fromkeys(likely + others):
        if best[0] == len(ends) or (best[0] and name not in likely):
            break
        cells = list(map(_spelling, table.columns[name]))
        for known in spellings:
            if (count := len((known.keys() - {""}).intersection(cells))) > best[0]:
                best = count, name, cells, known
    count, name, ids, known = best
    if not count:
        raise InapplicableError(
            "nodes", f"its table has none of the network's nodes, such as {listed(ends, 3)}"
        )
    rows: dict[Hashable, int] = {}
    for row, cell in enumerate(ids):
        first = rows.setdefault(known[cell], row) if cell and cell in known else row
        if first != row and any(_text(x[first]) != _text(x[row]) for x in table.columns.values()):
            raise InputError(
                f"--nodes: {table.place_word}s {table.places[first]} and {table.places[row]}"
                f" differ on the node {cell!r:.40}"
            )
    return name, rows


def _points(table: NodeTable, columns: dict[str, str]) -> tuple[tuple[str, str], Sequence[Position | None]]:
    """Each row's position, and the node attributes to put it in."""
    pairs = [("x", "y")] if table.crs else AXES
    axes = next((pair for pair in pairs if columns.keys() >= set(pair)), None)
    cells: Any
    if axes:
        cells = zip(*(table.columns[columns[axis]] for axis in axes), strict=True)
    elif name := next((columns[x] for x in POINT_KEYS if x in columns), None):
        cells = (
            (found.groups() if (found := _PAIR.match(_text(x))) else (x, x)) for x in table.columns[name]
        )
    else:
        return ("x", "y"), [None] * len(table.places)
    points: list[Position | None] = []
    for place, pair in zip(table.places, cells, strict=True):
        x, y = map(coordinate, pair)
        if (x is None or y is None) and not all(is_missing(_text(cell)) for cell in pair):
            raise InputError(f"--nodes: {table.place_word} {place} needs two coordinates, not {pair!r:.60}")
        points.append(None if x is None or y is None else (x, y))
    return axes if axes and axes in DEGREE_AXES else ("x", "y"), points
