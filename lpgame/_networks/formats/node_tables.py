"""The second table that `--nodes` gives: text, a workbook, a layer of points or a frame."""

import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, repeat
from typing import Any

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.node_table import AXES, ID_KEYS, NAME_KEYS, POINT_KEYS, NodeTable
from lpgame._networks.drafts.numbers import coordinate, is_number
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import end_columns, key
from lpgame._networks.files.decoding import decode
from lpgame._networks.files.opening import network_bytes
from lpgame._networks.files.unpacking import unpack
from lpgame._networks.formats import frames
from lpgame._networks.formats.catalogue import binary_format, text_format
from lpgame._networks.formats.json_text import json_value
from lpgame._networks.formats.maps.geojson import stated_crs
from lpgame._networks.formats.records.fields import malformed, numbered_lines
from lpgame._networks.formats.tables.layout import delimiters
from lpgame._networks.formats.tables.rows import Row, read_rows

_SAMPLE_ROWS = 100
# TNTP ends each row with a semicolon, and may start the header with a tilde.
_TNTP_MARKS = re.compile(
    r"(?im)(?<![ \t])[ \t]*+;[ \t]*+$|^[~#][ \t]*+(?=(?:node|id)\b.*[\s,;](?:x|lon|lat))"
)
_HEADINGS = {*ID_KEYS, *NAME_KEYS, *POINT_KEYS, *chain.from_iterable(AXES)}
_LONGITUDE_LATITUDE = "EPSG:4326"
# The columns of a table with no header, by which of those after the first are numbers.
_BARE = {
    (True, True): ["id", "x", "y"],
    (False,): ["id", "name"],
    (False, True, True): ["id", "name", "x", "y"],
}


def read_node_table(options: Options) -> NodeTable:
    source = options.nodes
    try:
        if not frames.is_frame(source):
            return _from_file(source if isinstance(source, bytes) else network_bytes(source), options)
        columns = frames.columns_of(source)
        columns.setdefault("index", source.index.tolist())
        if not frames.has_shapes(source):
            return NodeTable(columns, range(len(source)), "row")
        return _from_points(source.geometry.to_numpy(), columns, source.crs and str(source.crs))
    except InputError as error:
        name = f" {os.path.basename(source)}" if isinstance(source, str | os.PathLike) else ""
        raise InputError(f"--nodes{name}: {error}") from None


def _from_file(data: bytes, options: Options) -> NodeTable:
    content = unpack(data, Options(), for_nodes=True)
    if form := binary_format(content.data):
        if form.names == "workbook":
            from lpgame._networks.formats.tables.workbook import only_sheet, read_sheets

            sheet = only_sheet(
                read_sheets(content), lambda x: _has_header(x.text), "save the nodes on their own"
            )
            return _from_text(sheet.text)
        if form.names != "osm":
            from lpgame._networks.formats.maps.layers import read_layer

            return _from_points(*read_layer(content, "point")[:3])
    else:
        text = decode(content.data, options.encoding)[0]
        form = text_format(text)
        if form.names == "dimacs":
            return _from_dimacs(text, options)
        if "json" in form.names:
            return _from_json(json_value(text))
        if not form.certain:
            return _from_text(text)
    raise InputError(f"the content is {form.title}, not a table of nodes")


def _from_points(points: Any, columns: dict[str, list[Any]], crs: str | None) -> NodeTable:
    import shapely

    points = shapely.get_geometry(points, 0)
    axes = {"x": shapely.get_x(points).tolist(), "y": shapely.get_y(points).tolist()}
    others = {name: values for name, values in columns.items() if key(name) not in axes}
    return NodeTable(axes | others, range(len(points)), "feature", crs)


def _from_json(value: Any) -> NodeTable:
    """GeoJSON points, or a list of objects."""
    items = value.get("features", value.get("nodes")) if isinstance(value, Mapping) else value
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        raise InputError("expected GeoJSON points, or a list with an object for each node")
    records = [_flat(item, number) if "geometry" in item else item for number, item in enumerate(items)]
    names = dict.fromkeys(name for record in records for name in record)
    limits.check_attributes(len(names))
    columns = {name: [record.get(name) for record in records] for name in names if key(name) in _HEADINGS}
    crs = None
    if isinstance(value, Mapping) and "features" in value:
        near = all(
            abs(coordinate(x) or 0) <= most
            for axis, most in (("x", 180), ("y", 90))
            for x in columns.get(axis, ())
        )
        crs = stated_crs(value.get("crs")) or (_LONGITUDE_LATITUDE if near else None)
    return NodeTable(columns, range(len(records)), "feature", crs)


def _flat(feature: Mapping[str, Any], number: int) -> dict[str, Any]:
    try:
        x, y = feature["geometry"]["coordinates"][:2] if feature["geometry"] else (None, None)
        return {"id": feature.get("id"), **(feature.get("properties") or {}), "x": x, "y": y}
    except (TypeError, ValueError, LookupError):
        raise InputError(f"feature {number} is not a point") from None


def _from_dimacs(text: str, options: Options) -> NodeTable:
    rows = []
    for number, line in numbered_lines(text):
        if line[0] not in "cp":
            fields = line.split()
            if fields[0] != "v" or len(fields) < 4:
                raise malformed(number, line, "a node's coordinates, as in 'v 1 200 350'")
            rows.append((number, fields[1:4]))
    table = _table(["id", "x", "y"], rows)
    # The challenge's road maps are in millionths of a degree.
    if not (
        options.crs.upper() == _LONGITUDE_LATITUDE
        if options.crs
        else re.search("USA-road|TIGER", text[:1000])
    ):
        return table
    axes = {axis: [(x := coordinate(cell)) and x / 1e6 for cell in table.columns[axis]] for axis in "xy"}
    if all(abs(x or 0) < 360e-6 for x in axes["x"]):
        return table
    notice = "read the nodes' coordinates as millionths of a degree; --crs plane keeps them as they are"
    return NodeTable({**table.columns, **axes}, table.places, "line", _LONGITUDE_LATITUDE, (notice,))


def _rows(text: str, delimiter: str, start: int) -> Iterable[Row]:
    for line, cells in read_rows(text, delimiter):
        if line > start and not re.match(r"<|[~#](?!\w)|#.*\s", cells[0]):
            yield line, cells


def _header(rows: list[Row]) -> int | None:
    for index, (_, cells) in enumerate(rows):
        keys = set(map(key, cells))
        known = keys & {*NAME_KEYS, *POINT_KEYS} or any(keys.issuperset(axes) for axes in AXES)
        if known and sum(map(bool, cells)) > 1 and not any(map(is_number, cells)):
            return index
    return None


def _has_header(text: str) -> bool:
    rows = list(islice(_rows(text, ",", 0), _SAMPLE_ROWS))
    index = _header(rows)
    return index is not None and not end_columns(rows[index][1])


def _from_text(text: str) -> NodeTable:
    text = _TNTP_MARKS.sub("", text)
    start, marks = delimiters(text, Options())
    samples = {}
    for delimiter in marks:
        with suppress(InputError):
            samples[delimiter] = list(islice(_rows(text, delimiter, start), _SAMPLE_ROWS))
    for delimiter, rows in samples.items():
        index = _header(rows)
        if index is not None and all(len(cells) > 1 for _, cells in rows[index + 1 : index + 2]):
            line, names = rows[index]
            if delimiter == "\t" and not all(names):  # Tabs that only align the columns.
                continue
            return _table(names, (row for row in _rows(text, delimiter, line) if row[1] != names))
    for delimiter, rows in samples.items():
        shapes = {tuple(map(is_number, cells[1:])) for _, cells in rows}
        names = _BARE.get(shapes.pop(), []) if len(shapes) == 1 else []
        if names:
            notice = f"the nodes' table has no header: read its columns as {', '.join(names)}"
            return replace(_table(names, _rows(text, delimiter, start)), notices=(notice,))
    raise InputError("expected a column of nodes, and columns named x and y, longitude and latitude, or name")


def _table(names: list[str], rows: Iterable[Row]) -> NodeTable:
    limits.check_attributes(len(names))
    columns: list[list[str]] = [[] for _ in names]
    places = []
    for line, cells in rows:
        if any(cells[len(names) :]):
            raise InputError(f"line {line} has {len(cells)} cells, but the table has {len(names)} columns")
        places.append(line)
        limits.check_nodes(len(places))
        for column, cell in zip(columns, chain(cells, repeat("")), strict=False):
            column.append(cell)
    return NodeTable(dict(zip(names, columns, strict=True)), places, "line")
