"""Networks from whatever the user has.

Reading is a one-way pipeline, in which each stage takes the frozen result of the last: decode (`files`),
parse and choose the ends (`formats`), then locate, join lines, choose lengths, merge two-way arcs and build
(`cleaning`).
"""

import os
from collections.abc import Sequence
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks.builtins import FORMS, builtin, is_builtin
from lpgame._networks.cleaning.building import adjusted, build
from lpgame._networks.cleaning.lengths import choose_lengths, fill_missing
from lpgame._networks.cleaning.lines import join_lines
from lpgame._networks.cleaning.positions import locate
from lpgame._networks.cleaning.two_way import merge_two_way
from lpgame._networks.drafts.draft import Draft
from lpgame._networks.drafts.limits import MOST_DEPTH, check_size
from lpgame._networks.drafts.options import Options
from lpgame._networks.files.decoding import decode
from lpgame._networks.files.opening import file_bytes
from lpgame._networks.formats.catalogue import parse
from lpgame._networks.formats.objects import draft_of_object

__all__ = ["SUFFIXES", "check_options", "file_bytes", "read_bytes", "read_network"]

# What marks a network among the files of a folder. Reading a file never depends on its name.
SUFFIXES = tuple(
    f".{end}"
    for end in ["csv", "tsv", "graphml", "osm", "gml", "json", "geojson", "geojsonl", "edgelist", "edges"]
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
    """Read a network from a file, a built-in's name or a Python object.

    An ambiguous source is refused rather than guessed at, and the result's `notices` say which length was
    used and what was assumed, merged or dropped. A disconnected network is returned as it is; `solve`
    refuses it.

    Parameters
    ----------
    source : path, str or object
        A file (CSV, TSV, GraphML, GML, node-link JSON or GeoJSON), "-" for standard input, a built-in's
        name, a networkx graph, a node-link or GeoJSON dict, a `Network`, or an iterable of
        (node, node, length). A file wins over a built-in of the same name.
    length : str, optional
        The column or attribute that holds the lengths, or "geometry" to measure the arcs.
    unit_lengths : bool, default False
        Give every arc length 1.
    missing_length : float or {"mean", "geometry", "drop"}, optional
        What to do with each arc that has no length.
    largest_component : bool, default False
        Keep only the component of the greatest total length.
    opposite_arcs : {"auto", "merge", "keep"}, default "auto"
        Whether equal arcs in opposite directions are one two-way arc. "auto" goes by the source.
    ends : pair of str, optional
        The two columns that hold each arc's nodes.
    delimiter : str, optional
        The character between a table's columns.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The file's encoding, such as "cp1251".
    crs : str, optional
        The system of the coordinates, such as "EPSG:4326", or "plane".
    crossings : bool, default False
        Join lines wherever they cross or touch.
    snap : float, optional
        Join a line's end to anything this near: metres for longitude and latitude, else their own unit.

    Returns
    -------
    Network
        The arcs in the source's order, with its own names, unit and coordinates.

    Raises
    ------
    InputError
        The source is unusable or ambiguous. The message names the line or arc at fault.

    Notes
    -----
    The result is the search space of the game on a network in Lidbetter and Lin: each arc is an interval,
    and loops and parallel arcs are allowed.

    Examples
    --------
    >>> import lpgame
    >>> network = lpgame.read_network([("hall", "east", 12), ("east", "tower", "7.5")])
    >>> network.nodes, network.total_length
    (('hall', 'east', 'tower'), 19.5)
    """
    options = Options(**{name: value for name, value in locals().items() if name != "source"})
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
        check_size(len(data))
        text, notices = decode(data, options.encoding)
        del data  # A city's file is as large as the network that it holds.
        read = parse(text, options)
        del text
        if isinstance(read, Draft):
            read = replace(read, notices=(*notices, *read.notices))
        return replace(_finished(read, options), name=name)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    except RecursionError:
        raise InputError(
            f"{name}: the content is nested deeper than the limit of {MOST_DEPTH} levels"
        ) from None


def _finished(read: Draft | Network, options: Options) -> Network:
    if isinstance(read, Network):
        return adjusted(read, options)
    if not len(read):
        raise InputError("the network has no arcs")
    if not read.drawn:
        options.refuse_line_options()
    placed = join_lines(locate(read)) if read.drawn else locate(read)
    return build(fill_missing(merge_two_way(choose_lengths(placed))))
