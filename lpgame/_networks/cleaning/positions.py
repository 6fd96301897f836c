"""Where the nodes and arcs are, and in which system of coordinates."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from discretize.errors import InputError
from discretize.network import Position
from lpgame._base.text import counted
from lpgame._networks.cleaning.measuring import LONGITUDE_LATITUDE, System, system_of
from lpgame._networks.drafts.draft import DEGREE_AXES, GEOMETRY, PLANE_AXES, POSITIONS, Draft, Line, is_blank
from lpgame._networks.drafts.numbers import coordinate
from lpgame._networks.drafts.vocabulary import key

_SRID = re.compile(r"\s*+SRID=(\d+);", re.IGNORECASE)
_WKT = re.compile(
    r"\s*+(?:SRID=\d+;)?\s*+(?:MULTI)?LINESTRING\s*+(?:ZM?|M)?\s*+\((.*)\)\s*+", re.IGNORECASE | re.DOTALL
)


@dataclass(frozen=True, kw_only=True)
class Placed(Draft):
    """A draft whose nodes and arcs have their places.

    Attributes:
        sketched: The positions only lay out a diagram, so that distances between them mean nothing.
        unreadable: The arcs whose geometry could not be read, and which must not be measured as straight.
        shares: Where features were cut into arcs, each arc's part of its feature's stored length.
    """

    positions: Mapping[Hashable, Position]
    system: System
    sketched: bool = False
    unreadable: frozenset[int] = frozenset()
    shares: Sequence[float] | None = None

    def points(self) -> Iterable[Position]:
        return chain(self.positions.values(), *filter(None, self.lines))


def locate(parsed: Draft) -> Placed:
    """Find the lines, the positions and the system that they are in."""
    draft = _with_lines(Placed(**vars(parsed), positions={}, system=System()))
    stated = draft.options.crs or draft.graph.get("crs")
    draft, degrees = _from_corners(draft) if draft.corners else _from_nodes(draft, stated is not None)
    if degrees and not draft.options.crs:
        stated = LONGITUDE_LATITUDE
    if stated is None and draft.graph.get("geojson"):
        if _outside_globe(draft, 180) is None:
            stated = LONGITUDE_LATITUDE
        else:
            draft = draft.noting("the coordinates are too large for longitude and latitude: read as a plane")
    draft = replace(draft, system=system_of(stated))
    if draft.system.geographic and (point := _outside_globe(draft, 360)):
        raise InputError(
            f"the position {point} is not a longitude and latitude; if the two are swapped, swap them back,"
            " or else name the system with --crs (such as EPSG:32633, or plane)"
        )
    return draft if draft.drawn else _oriented(draft)


def _outside_globe(draft: Placed, longitude: float) -> Position | None:
    x, y = longitude / draft.system.degrees + 1e-6, 90 / draft.system.degrees
    return next((point for point in draft.points() if abs(point[0]) > x or abs(point[1]) > y), None)


def _from_nodes(draft: Placed, system_stated: bool) -> tuple[Placed, bool]:
    """Take all positions from one kind of attribute, and say whether that is longitude and latitude."""
    spelled: dict[str, list[Any]] = {}
    for name in dict.fromkeys(name for data in draft.nodes.values() for name in data):
        spelled.setdefault(key(str(name)), []).append(name)

    def member(data: Mapping[Any, Any], wanted: str) -> Any:
        for name in spelled[wanted]:
            if name in data:
                return data[name]
        return None

    # A projected OSMnx graph keeps lon and lat beside the x and y that its lines and crs go with.
    pairs = (*PLANE_AXES, *DEGREE_AXES) if system_stated else (*DEGREE_AXES, *PLANE_AXES)
    for keys in (*pairs, *((name,) for name in (*POSITIONS, "graphics"))):
        if not spelled.keys() >= set(keys):
            continue
        positions = {}
        for node, data in draft.nodes.items():
            values = [member(data, name) for name in keys]
            if point := _point(values if len(keys) == 2 else values[0]):
                positions[node] = point
        if positions:
            zoo_diagram = keys in PLANE_AXES and "Topology Zoo" in str(draft.graph.get("Creator"))
            sketched = zoo_diagram or keys == ("graphics",)
            return replace(draft, positions=positions, sketched=sketched), keys in DEGREE_AXES
    return draft, False


def _point(value: Any) -> Position | None:
    if isinstance(value, str):
        value = value.strip("()[]! ").replace(",", " ").split()
    try:
        x, y = map(coordinate, (value["x"], value["y"]) if isinstance(value, Mapping) else value[:2])
    except (TypeError, ValueError, LookupError):
        return None
    return None if x is None or y is None else (x, y)


def _from_corners(draft: Placed) -> tuple[Placed, bool]:
    """Take positions from a table's columns, and say whether they are longitude and latitude."""
    straight: list[Line | None] = []
    positions: dict[Hashable, Position] = {}
    for row, values in enumerate(zip(*(draft.columns[name] for name in draft.corners), strict=True)):
        start, end = _point(values[:2]), _point(values[2:])
        straight.append((start, end) if start and end else None)
        if draft.drawn and not straight[-1]:
            raise InputError(f"{draft.describe(row)} needs four coordinates, not {values}")
        for node, point in () if draft.drawn else ((draft.tails[row], start), (draft.heads[row], end)):
            if point:
                positions.setdefault(node, point)
    return replace(draft, lines=draft.lines or straight, positions=positions), "lat" in key(draft.corners[1])


def _with_lines(draft: Placed) -> Placed:
    """With the lines from a column of geometry, if the format gave none."""
    values = None if draft.lines else draft.find(*GEOMETRY)
    if values is None:
        return draft
    parts = [None if is_blank(value) else _parts(value) for value in values]
    srid = next(filter(None, (_SRID.match(value) for value in values if isinstance(value, str))), None)
    graph = {"crs": f"EPSG:{srid[1]}", **draft.graph} if srid else draft.graph
    draft = replace(draft, graph=graph, columns={n: x for n, x in draft.columns.items() if x is not values})
    if draft.drawn:
        for row, found in enumerate(parts):
            if not found:
                raise InputError(f"{draft.describe(row)} has no LINESTRING but {values[row]!r:.60}")
        rows = [row for row, found in enumerate(parts) for _ in found or ()]
        return draft.taking(rows, [line for found in parts for line in found or ()])
    lines = [_chained(found) if found else None for found in parts]
    if unread := [row for row, line in enumerate(lines) if line is None and not is_blank(values[row])]:
        first = draft.describe(unread[0])
        draft = draft.noting(
            f"ignored the geometry of {counted(len(unread), 'arc')}: not one line, as at {first}"
        )
    return replace(draft, lines=lines, unreadable=frozenset(unread))


def _parts(value: Any) -> list[Line] | None:
    """The lines in WKT, a shapely or GeoJSON geometry, or a list of positions."""
    value = getattr(value, "__geo_interface__", value)
    try:
        if isinstance(value, str):
            found = _WKT.fullmatch(value)
            if not found:
                return None
            texts = found[1].replace("(", "").split(")")
            parts = [[p.split() for p in text.strip(", ").split(",")] for text in texts if text.strip()]
        elif isinstance(value, Mapping):
            parts = value["coordinates"] if value["type"] == "MultiLineString" else [value["coordinates"]]
        else:
            parts = [value]
        lines = [tuple([(float(p[0]), float(p[1])) for p in part]) for part in parts]
    except (TypeError, ValueError, LookupError, OverflowError):
        return None
    return lines if all(len(line) > 1 and math.isfinite(sum(map(sum, line))) for line in lines) else None


def _chained(parts: list[Line]) -> Line | None:
    if len(parts) == 1:
        return parts[0]
    points = list(parts[0])
    for part in parts[1:]:
        if part[0] != points[-1]:
            return None
        points += part[1:]
    return tuple(points)


def _oriented(draft: Placed) -> Placed:
    """Make each line run from tail to head, and place the nodes that only lines locate."""
    positions, lines = dict(draft.positions), list(draft.lines)
    against = draft.find("dirflag")  # In GMNS, -1 says that the geometry runs from head to tail.
    for row, line in enumerate(draft.lines):
        if line is None:
            continue
        ends = draft.tails[row], draft.heads[row]
        if against and coordinate(against[row]) == -1:
            line = line[::-1]
        misfit = 0.0
        for node, own, other in zip(ends, (line[0], line[-1]), (line[-1], line[0]), strict=True):
            if node in positions:
                misfit += math.dist(positions[node], own) - math.dist(positions[node], other)
        lines[row] = line = line[::-1] if misfit > 0 else line
        positions.setdefault(ends[0], line[0])
        positions.setdefault(ends[1], line[-1])
    return replace(draft, positions=positions, lines=lines)
