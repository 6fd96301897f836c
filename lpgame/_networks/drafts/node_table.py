"""A table of nodes, and the names of its columns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from lpgame._networks.drafts.draft import DEGREE_AXES, GEOMETRY, PLANE_AXES

ID_KEYS = ("nodeid", "node", "nodeno", "nodenumber", "id", "osmid", "vertex", "no", "n", "key", "code")
NAME_KEYS = ("label", "name", "nodename", "nodelabel")
POINT_KEYS = (*GEOMETRY, "pos", "position")
AXES = (
    *DEGREE_AXES,
    *PLANE_AXES,
    ("xcoordinate", "ycoordinate"),
    ("coordx", "coordy"),
    ("easting", "northing"),
)


@dataclass(frozen=True)
class NodeTable:
    """`places` number the rows for messages, as `place_word`s. `crs` is the system that the table states."""

    columns: Mapping[str, Sequence[Any]]
    places: Sequence[int]
    place_word: str
    crs: str | None = None
    notices: tuple[str, ...] = ()
