"""What a source holds, before lengths are chosen and two-way arcs are merged."""

import math
from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from discretize.errors import InputError
from discretize.network import Position
from lpgame._networks import limits
from lpgame._networks.options import Options
from lpgame._networks.vocabulary import is_length, key, matching

Line = tuple[Position, ...]

ARC_NAMES = ("name", "label", "arcname", "street", "streetname", "trail", "corridor")
GEOMETRY = ("geometry", "wkt", "geom", "thegeom", "wktgeom")
DEGREE_AXES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
PLANE_AXES = (("x", "y"), ("xcoord", "ycoord"))
UNIT_NAMES = ("lengthunit", "lengthunits", "distanceunit", "distanceunits", "unit", "units")
POSITIONS = ("pos", "position", "coordinates", "coords")
NODE_KEYS = {
    "label",
    "graphics",
    *POSITIONS,
    *(axis for axes in (*DEGREE_AXES, *PLANE_AXES) for axis in axes),
}
_USED = {*ARC_NAMES, *GEOMETRY, *UNIT_NAMES, "cost", "oneway", "directed", "dirflag", "osmid"}
_FLAGS = dict.fromkeys(("true", "1", "1.0", "-1", "yes", "y", "t"), True) | dict.fromkeys(
    ("false", "0", "0.0", "no", "n", "f"), False
)


@dataclass
class Draft:
    """Arcs in the source's order, with a column for each attribute that may matter.

    Attributes:
        place_word: What `places` count, for messages: "line", "edge", "feature" or "arc".
        directed: Whether the source says that its edges are directed; None if it cannot say.
        columns: The kept attributes. A column stops at its last value until `column` pads it.
        examples: A value of every attribute, kept or not.
        drawn: The arcs are lines with no nodes yet; `tails`, `heads` and `landmarks` may name some.
        shares: Where features were cut into arcs, each arc's part of its feature's stored length.
        sketched: The positions only lay out a diagram, so that distances between them mean nothing.
        plain: The source is just (node, node, length), with no name for the length to report.
        unreadable: The arcs whose geometry could not be read, and which must not be measured as straight.
        corners: The columns with x and y of the tail and then of the head, if a table has them.
    """

    options: Options
    place_word: str
    directed: bool | None = False
    tails: list[Hashable] = field(default_factory=list)
    heads: list[Hashable] = field(default_factory=list)
    places: list[int] = field(default_factory=list)
    columns: dict[str, list[Any]] = field(default_factory=dict)
    examples: dict[str, Any] = field(default_factory=dict)
    nodes: dict[Hashable, Mapping[Any, Any]] = field(default_factory=dict)
    graph: dict[str, Any] = field(default_factory=dict)
    lines: list[Line | None] = field(default_factory=list)
    positions: dict[Hashable, Position] = field(default_factory=dict)
    drawn: bool = False
    landmarks: dict[Position, str] = field(default_factory=dict)
    shares: list[float] | None = None
    sketched: bool = False
    plain: bool = False
    unreadable: set[int] = field(default_factory=set)
    corners: list[str] = field(default_factory=list)
    crs: str | None = None
    unit: str | None = None
    delimiter: str | None = None
    notices: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.tails)

    def keeps(self, name: str) -> bool:
        wanted = self.options.length
        return key(name) in _USED or is_length(name) or bool(wanted and matching(wanted, [name]))

    def add_arc(self, tail: Hashable, head: Hashable, place: int, attributes: Mapping[Any, Any]) -> None:
        row = len(self.tails)
        limits.check_arcs(row + 1)
        self.tails.append(tail)
        self.heads.append(head)
        self.places.append(place)
        for name, value in attributes.items():
            if value is None:
                continue
            name = str(name)
            if name not in self.examples:
                self.examples[name] = value
                limits.check_attributes(len(self.examples))
                if self.keeps(name):
                    self.columns[name] = []
                    limits.check_used_attributes(len(self.columns))
            column = self.columns.get(name)
            if column is not None:
                if len(column) < row:
                    column.extend([None] * (row - len(column)))
                column[row:] = (value,)

    def add_node(self, node: Hashable, attributes: Mapping[Any, Any]) -> None:
        if node in self.nodes:
            raise InputError(f"node {node!r} is declared twice")
        self.nodes[node] = {name: value for name, value in attributes.items() if key(str(name)) in NODE_KEYS}
        limits.check_nodes(len(self.nodes))

    def take(self, rows: list[int]) -> None:
        """Make the arcs copies of these rows, for features that are cut into several arcs."""
        for name in self.columns:
            values = self.column(name)
            self.columns[name] = [values[row] for row in rows]
        self.tails = [self.tails[row] for row in rows]
        self.heads = [self.heads[row] for row in rows]
        self.places = [self.places[row] for row in rows]

    def column(self, name: str) -> list[Any]:
        values = self.columns[name]
        values.extend([None] * (len(self) - len(values)))
        return values

    def find(self, *keys: str) -> list[Any] | None:
        """The column for the first of the keys that has one."""
        name = next((name for wanted in keys for name in self.columns if key(name) == wanted), None)
        return None if name is None else self.column(name)

    def flags(self, name: str) -> list[bool | None] | None:
        values = self.find(name)
        return None if values is None else [as_flag(value) for value in values]

    def describe(self, row: int) -> str:
        place = f"{self.place_word} {self.places[row]}"
        return place if self.drawn else f"{place} ({self.tails[row]!s:.40} - {self.heads[row]!s:.40})"

    def require_declared_nodes(self) -> None:
        """Raise if the source lists its nodes and an arc ends at another, which is likely a slip."""
        for ends in (self.tails, self.heads) if self.nodes else ():
            for row, node in enumerate(ends):
                if node not in self.nodes:
                    raise InputError(f"{self.describe(row)} ends at {node!r}, which is not among the nodes")

    def use_labels(self) -> None:
        """Name the nodes by their labels. A label that repeats gets the node's id too."""
        labels = {node: str(data.get("label", "")).strip() for node, data in self.nodes.items()}
        if not any(labels.values()):
            return
        labels = {node: text or str(node) for node, text in labels.items()}
        uses = Counter(labels.values())
        names = {node: text if uses[text] == 1 else f"{text} ({node})" for node, text in labels.items()}
        if len(set(names.values())) == len(names):
            self.tails = [names[node] for node in self.tails]
            self.heads = [names[node] for node in self.heads]
            self.nodes = {names[node]: data for node, data in self.nodes.items()}


def as_flag(value: Any) -> bool | None:
    return _FLAGS.get(str(value).strip().lower())


def is_blank(value: Any) -> bool:
    return (
        value is None
        or (isinstance(value, float) and math.isnan(value))
        or (type(value) is str and not value)
    )
