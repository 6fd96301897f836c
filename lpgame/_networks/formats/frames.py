"""pandas and geopandas frames. Neither library is imported: whoever has a frame has done that."""

from dataclasses import replace
from typing import Any

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft, node_name
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import end_columns
from lpgame._networks.formats.maps.geojson import read_features
from lpgame._networks.formats.tables.layout import layout_of_header
from lpgame._networks.formats.tables.matrix import Square, read_matrix


def is_frame(source: Any) -> bool:
    return all(hasattr(source, name) for name in ("columns", "iloc", "reset_index"))


def has_shapes(frame: Any) -> bool:
    return hasattr(type(frame), "__geo_interface__") and getattr(frame, "geometry", None) is not None


def columns_of(frame: Any) -> dict[str, list[Any]]:
    """The columns and the index's named levels, with None for whatever is missing. Shapes are left out."""
    if levels := [name for name in frame.index.names if name is not None and name not in frame.columns]:
        frame = frame.reset_index(levels)
    shapes = frame.geometry.name if has_shapes(frame) else None
    limits.check_attributes(len(frame.columns))
    if len(set(map(str, frame.columns))) < len(frame.columns):
        raise InputError("two columns of the frame have the same name; rename one")
    return {
        str(name): [
            None if gap else x for x, gap in zip(column.tolist(), column.isna().tolist(), strict=True)
        ]
        for name, column in frame.items()
        if name != shapes
    }


def read_frame(frame: Any, options: Options) -> Draft:
    limits.check_arcs(len(frame))
    if not len(frame):
        raise InputError("the network has no arcs")
    columns = columns_of(frame)
    if has_shapes(frame):
        from lpgame._networks.formats.maps.shapes import features

        graph = {"crs": None if frame.crs is None else str(frame.crs), "geojson": True}
        return read_features(features(frame.geometry.to_numpy(), columns), options, graph)
    square = options.format != "edges" and _square(frame)
    if square and square.is_meant(options):
        return read_matrix(square, options)
    if options.format == "matrix":
        raise InputError("the frame is no adjacency matrix: that has a row for each column")
    return _edge_list(columns, options)


def _square(frame: Any) -> Square | None:
    if not 1 < len(frame) == len(frame.columns):
        return None
    names = frame.columns.tolist()
    labelled = set(frame.index) == set(names) and frame.index.tolist() != list(range(len(frame)))
    if not labelled and not all(kind.kind in "biuf" for kind in frame.dtypes):
        return None
    values = (frame.loc[names] if labelled else frame).to_numpy(object, na_value="").tolist()
    rows = [
        (number, [str(int(x) if isinstance(x, bool) else x) for x in row])
        for number, row in enumerate(values)
    ]
    header = [""] * labelled + list(map(str, names))
    return Square(names, rows, 1 + labelled, header=header)


def _edge_list(columns: dict[str, list[Any]], options: Options) -> Draft:
    names, found = list(columns), Collector(options, "arc")
    bare = names in (["0", "1"], ["0", "1", "2"]) and not (options.ends or options.length)
    if bare:
        columns = dict(zip(("from", "to", "length"), columns.values(), strict=False))
        names = list(columns)
    if {"source", "target"} <= columns.keys() and len(end_columns(names)) > 1 and not options.ends:
        options = replace(options, ends=("source", "target"))
    layout = layout_of_header(names, options)
    columns = dict(zip(layout.names, columns.values(), strict=False))
    count = len(columns[layout.names[0]])
    tails, heads = (
        [
            [node_name(x, f"arc {row}") for row, x in enumerate(columns.pop(layout.names[end]))]
            for end in layout.ends
        ]
        if layout.ends
        else [[None] * count] * 2
    )
    corners = [layout.names[column] for corner in layout.corners for column in corner]
    kept = {name: values for name, values in columns.items() if found.keeps(name) or name in corners}
    return found.draft(
        tails=tails,
        heads=heads,
        places=range(count),
        columns={
            name: values
            for name, values in kept.items()
            if name in corners or any(x is not None for x in values)
        },
        examples={name: values[0] for name, values in columns.items()},
        directed=None,
        drawn=layout.ends is None,
        plain=bare,
        corners=corners,
    ).noting(*layout.notices)
