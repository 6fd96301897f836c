"""Networks from whatever the user has.

A reader turns one format into a `Draft`, and `assemble` makes the choices that all formats share. Readers are
imported on demand, so that a small file does not pay for the libraries of another format.
"""

import os
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks.builtins import FORMS, builtin, is_builtin
from lpgame._networks.cleaning.assemble import adjusted, assemble
from lpgame._networks.draft import Draft
from lpgame._networks.formats.files import draft_of_file, file_bytes
from lpgame._networks.formats.objects import draft_of_object
from lpgame._networks.limits import MOST_DEPTH
from lpgame._networks.options import Options

__all__ = ["SUFFIXES", "check_options", "file_bytes", "read_bytes", "read_network"]

# What marks a network among the files of a folder. Reading a file never depends on its name.
SUFFIXES = (
    ".csv",
    ".tsv",
    ".graphml",
    ".osm",
    ".gml",
    ".json",
    ".geojson",
    ".geojsonl",
    ".edgelist",
    ".edges",
)


def read_network(
    source: Any,
    *,
    length: str | None = None,
    unit_lengths: bool = False,
    missing_length: float | str | None = None,
    largest_component: bool = False,
    opposite_arcs: str = "auto",
    ends: Sequence[str] | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    crs: str | None = None,
    crossings: bool = False,
    snap: float | None = None,
) -> Network:
    """Read a network. Its `notices` say which length was used, and what was merged or dropped.

    A disconnected network is returned as it is; `solve` refuses it.

    Args:
        source: A file (CSV, TSV, GraphML, GML, node-link JSON or GeoJSON), "-" for standard input, a
            built-in's name, a networkx graph, a node-link or GeoJSON dict, a `Network`, or an iterable of
            (node, node, length). A file wins over a built-in of the same name.
        length: The column or attribute that holds the lengths, or "geometry" to measure the arcs.
        unit_lengths: Give every arc length 1.
        missing_length: For arcs without a length: a number, "mean", "geometry" or "drop".
        largest_component: Keep only the component of the greatest total length.
        opposite_arcs: Whether equal arcs in opposite directions are one two-way arc: "merge", "keep", or
            "auto" to go by the source.
        ends: The two columns that hold each arc's nodes.
        delimiter: The character between a table's columns.
        decimal: The decimal mark, "." or ",".
        encoding: The file's encoding, such as "cp1251".
        crs: The system of the coordinates, such as "EPSG:4326", or "plane".
        crossings: Join lines wherever they cross or touch.
        snap: Join a line's end to anything this near: metres for longitude and latitude, else their own unit.

    Raises:
        InputError: The source is unusable or ambiguous. The message names the line or arc at fault.
    """
    options = Options(
        length=length,
        unit_lengths=unit_lengths,
        missing_length=missing_length,
        largest_component=largest_component,
        opposite_arcs=opposite_arcs,
        ends=ends,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        crs=crs,
        crossings=crossings,
        snap=snap,
    )
    if isinstance(source, Network):
        return adjusted(source, options)
    if not isinstance(source, str | os.PathLike):
        return _finished(draft_of_object(source, options), options)
    path = os.fsdecode(source)
    if source == "-":
        return _read(file_bytes("-"), "standard input", options)
    exists = os.path.exists(path)
    if isinstance(source, str) and is_builtin(path) and (not exists or os.path.isdir(path)):
        return adjusted(builtin(path), options)
    if not exists:
        raise InputError(f"no such file or built-in: {path!r}; the built-ins are {FORMS}")
    return _read(file_bytes(source), Path(path).name, options)


def read_bytes(data: bytes, name: str, **options: Any) -> Network:
    """`read_network` for the content of a file called `name`, where the file itself is out of reach."""
    return _read(data, name, Options(**options))


def check_options(**options: Any) -> None:
    """Raise now if `read_network` would refuse these options whatever the source."""
    if unknown := sorted(options.keys() - {option.name for option in fields(Options)}):
        raise InputError(f"unknown option for reading a network: {', '.join(unknown)}")
    Options(**options)


def _read(data: bytes, name: str, options: Options) -> Network:
    try:
        draft = draft_of_file(data, options)
        del data  # A city's file is as large as the network that it holds.
        return replace(_finished(draft, options), name=name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except RecursionError:
        raise InputError(
            f"{name}: the content is nested deeper than the limit of {MOST_DEPTH} levels"
        ) from None


def _finished(read: Draft | Network, options: Options) -> Network:
    return adjusted(read, options) if isinstance(read, Network) else assemble(read, options)
