"""GeoJSON lines, as a draft whose nodes are still to be found."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any

from discretize.errors import InputError
from lpgame._base.text import counted
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft, Line, is_blank
from lpgame._networks.drafts.options import InapplicableError, Options
from lpgame._networks.drafts.vocabulary import end_columns, key, listed, matching

_SHAPES = ("LineString", "MultiLineString", "Point", "MultiPoint", "Polygon", "MultiPolygon")
TYPES = ("FeatureCollection", "Feature", "GeometryCollection", *_SHAPES)


def read_geojson(data: Mapping[Any, Any], options: Options) -> Draft:
    features = data.get("features") if "features" in data or data["type"] == "FeatureCollection" else [data]
    if not isinstance(features, list | tuple):
        raise InputError("a FeatureCollection needs a list of 'features'")
    return read_features(features, options, {"crs": stated_crs(data.get("crs")), "geojson": True})


def read_features(features: Iterable[Any], options: Options, graph: Mapping[str, Any]) -> Draft:
    found = Collector(options, "feature")
    lines, landmarks = [], {}
    ignored: Counter[str] = Counter()
    ends: dict[tuple[Any, ...], list[Any]] = {}
    heights = False
    for number, feature in enumerate(features):
        if not isinstance(feature, Mapping):
            raise InputError(f"feature {number} must be an object, not {feature!r:.40}")
        if feature.get("type") == "FeatureCollection":
            raise InputError("there are several FeatureCollections; put all the features in one")
        properties = feature.get("properties") or {}
        if not isinstance(properties, Mapping):
            raise InputError(f"the properties of feature {number} must be an object")
        geometry = feature if feature.get("type") in TYPES[2:] else feature.get("geometry")
        for kind, coordinates in _shapes(geometry, number, 0):
            if kind == "LineString":
                lines.append(_line(coordinates, number))
                heights = heights or (len(coordinates[0]) > 2 and any(any(p[2:3]) for p in coordinates))
                tail, head = _end_names(properties, ends, options)
                found.add_arc(tail, head, number, properties)
            elif kind == "Point" and (name := _point_name(properties)):
                landmarks[_line([coordinates] * 2, number)[0]] = name
            else:
                ignored[kind] += 1
    others = ", ".join(counted(count, kind) for kind, count in ignored.items())
    if not lines:
        raise InputError(
            "there is no LineString, so the network has no arcs" + f" (only {others})" * bool(others)
        )
    notices = [f"ignored what is not a line: {others}"] * bool(others)
    notices += ["ignored heights: lines are joined and measured as seen from above"] * heights
    end_names = next(filter(None, ends.values()), [])
    if options.ends and not end_names:
        raise InapplicableError(
            "ends",
            f"no line has the attributes {' and '.join(options.ends)};"
            f" there are: {listed(found.examples, 30) or 'none'}",
        )
    return found.draft(
        drawn=True, lines=lines, landmarks=landmarks, graph=graph, end_names=list(map(str, end_names))
    ).noting(*notices)


def stated_crs(member: Any) -> str | None:
    """The system in the `crs` member of the 2008 specification, which GIS programs still write."""
    if member is None or isinstance(member, str):
        return member
    properties = member.get("properties") if isinstance(member, Mapping) else None
    if isinstance(properties, Mapping) and "code" in properties:
        return f"EPSG:{properties['code']}"
    return str(properties.get("name", member) if isinstance(properties, Mapping) else member)


def _shapes(geometry: Any, number: int, depth: int) -> Iterator[tuple[str, Any]]:
    limits.check_depth(depth)
    if geometry is None:
        yield "empty feature", None
        return
    kind = geometry.get("type") if isinstance(geometry, Mapping) else None
    if kind not in TYPES[2:]:
        raise InputError(f"feature {number} has a geometry of unknown type: {kind or geometry!r:.40}")
    member = "geometries" if kind == "GeometryCollection" else "coordinates"
    parts = geometry.get(member)
    if not isinstance(parts, list | tuple):
        raise InputError(f"the {kind} of feature {number} has no list of {member}")
    if not parts:
        yield "empty feature", None
    elif kind == "GeometryCollection":
        for part in parts:
            yield from _shapes(part, number, depth + 1)
    elif kind == "MultiLineString":
        yield from (("LineString", part) for part in parts if part != [])
    else:
        yield kind, parts


def _line(coordinates: Any, number: int) -> Line:
    try:
        line = tuple([(float(p[0]), float(p[1])) for p in coordinates if not isinstance(p, str)])
        if 2 <= len(line) == len(coordinates) and math.isfinite(sum(map(sum, line))):
            return line
    except (TypeError, ValueError, LookupError, OverflowError):
        pass
    raise InputError(
        f"feature {number} needs two or more positions of finite numbers, not {coordinates!r:.60}"
    )


def _point_name(properties: Mapping[Any, Any]) -> str | None:
    named = {key(str(name)): value for name, value in properties.items() if not is_blank(value)}
    return next((str(named[name]).strip() for name in ("name", "label", "id") if name in named), None)


def _end_names(
    properties: Mapping[Any, Any], known: dict[tuple[Any, ...], list[Any]], options: Options
) -> list[Any]:
    """What the feature calls its two ends, if anything."""
    names = tuple(properties)
    if names not in known:
        texts = [str(name) for name in names]
        if options.ends:
            columns = [texts.index(name) for end in options.ends for name in matching(end, texts)[:1]]
        else:
            columns = [column for pair in end_columns(texts)[:1] for column in pair]
        known[names] = [names[column] for column in columns] if len(columns) == 2 else []
    values = [_end_name(properties[name]) for name in known[names]]
    return values if values and None not in values else [None, None]


def _end_name(value: Any) -> Hashable:
    if type(value) is float and value.is_integer():  # A shapefile often has its ids in a column of reals.
        return int(value)
    return value if type(value) is int or (type(value) is str and value.strip()) else None
