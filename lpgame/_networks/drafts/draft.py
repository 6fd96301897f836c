"""What a source holds: the frozen result of parsing it, and the collector that parsers fill."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any, Self

from discretize.errors import InputError
from discretize.network import Network, Position
from lpgame._base.text import counted
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import key

Line = tuple[Position, ...]

ARC_NAMES = ("name", "label", "arcname", "street", "streetname", "trail", "corridor")
GEOMETRY = ("geometry", "wkt", "geom", "thegeom", "wktgeom")
DEGREE_AXES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
PLANE_AXES = (("x", "y"), ("xcoord", "ycoord"))
UNIT_NAMES = ("lengthunit", "lengthunits", "distanceunit", "distanceunits", "unit", "units")
POSITIONS = ("pos", "position", "coordinates", "coords")
NAME_ATTRIBUTES = ("label", "name")
NODE_KEYS = {
    *NAME_ATTRIBUTES,
    "graphics",
    *POSITIONS,
    *(axis for axes in (*DEGREE_AXES, *PLANE_AXES) for axis in axes),
}
_USED = {*ARC_NAMES, *GEOMETRY, *UNIT_NAMES, "cost", "oneway", "directed", "dirflag", "osmid", "edgelabel"}
_FLAGS = dict.fromkeys(("true", "1", "1.0", "-1", "yes", "y", "t"), True) | dict.fromkeys(
    ("false", "0", "0.0", "no", "n", "f"), False
)


@dataclass(frozen=True, kw_only=True)
class Draft:
    """Arcs in the source's order, with a column for each attribute that may matter.

    Attributes:
        place_word: What `places` count, for messages: "line", "edge", "feature" or "arc".
        columns: The kept attributes, each with a value or None for every arc.
        examples: A value of every attribute, kept or not.
        directed: Whether the source says that its edges are directed; None if it cannot say.
        drawn: The arcs are lines with no nodes yet; `tails`, `heads` and `landmarks` may name some.
        plain: The source is just (node, node, length), with no name for the length to report.
        opposite_rule: What `--opposite-arcs auto` means in this format.
        labels: The attribute of the nodes that names them, and `label_notice` what a notice calls it.
        numbered_labels: The column of labels that are the lengths, if they are numbers and nothing else is.
        end_names: The attributes in which drawn features name their nodes.
        corners: The columns with x and y of the tail and then of the head, if a table has them.
        lenient: The format forgives some options that cannot apply; see `Options.refuse`.
    """

    options: Options
    place_word: str
    tails: Sequence[Hashable]
    heads: Sequence[Hashable]
    places: Sequence[int]
    columns: Mapping[str, Sequence[Any]]
    examples: Mapping[str, Any]
    directed: bool | None = False
    nodes: Mapping[Hashable, Mapping[Any, Any]] = field(default_factory=dict)
    graph: Mapping[str, Any] = field(default_factory=dict)
    lines: Sequence[Line | None] = ()
    drawn: bool = False
    landmarks: Mapping[Position, str] = field(default_factory=dict)
    plain: bool = False
    opposite_rule: str = "auto"
    labels: str | None = None
    label_notice: str | None = None
    numbered_labels: str | None = None
    end_names: Sequence[str] = ()
    corners: Sequence[str] = ()
    unit: str | None = None
    delimiter: str | None = None
    lenient: bool = False
    notices: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.tails)

    def noting(self, *notices: str, **changes: Any) -> Self:
        return replace(self, notices=(*self.notices, *notices), **changes)

    def taking(self, rows: Sequence[int], lines: Sequence[Line]) -> Self:
        """With arcs that are copies of these rows, for features that are cut into several lines."""
        tails, heads, places, *values = (
            [column[row] for row in rows]
            for column in (self.tails, self.heads, self.places, *self.columns.values())
        )
        columns = dict(zip(self.columns, values, strict=True))
        return self.noting(tails=tails, heads=heads, places=places, columns=columns, lines=lines)

    def renaming(self, names: Mapping[Any, Hashable], **changes: Any) -> Self:
        tails, heads = ([names[node] for node in ends] for ends in (self.tails, self.heads))
        return replace(self, tails=tails, heads=heads, **changes)

    def find(self, *keys: str) -> Sequence[Any] | None:
        """The column for the first of the keys that has one."""
        return next((x for wanted in keys for name, x in self.columns.items() if key(name) == wanted), None)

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


def with_notices(network: Network, *notices: str) -> Network:
    """`Draft.noting` for a finished network."""
    return replace(network, notices=(*network.notices, *notices)) if notices else network


class Collector:
    """Gathers arcs and nodes while a parser runs, within the limits, and then freezes them as a `Draft`."""

    def __init__(self, options: Options, place_word: str) -> None:
        self.options, self.place_word = options, place_word
        self.tails: list[Hashable] = []
        self.heads: list[Hashable] = []
        self.places: list[int] = []
        self.columns: dict[str, list[Any]] = {}
        self.examples: dict[str, Any] = {}
        self.nodes: dict[Hashable, Mapping[Any, Any]] = {}
        self._node_keys = NODE_KEYS | {key(options.node_names or "label")}

    def keeps(self, name: str) -> bool:
        return key(name) in _USED or self.options.is_length(name)

    def keeps_for_nodes(self, name: Any) -> bool:
        return key(str(name)) in self._node_keys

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
        self.nodes[node] = {
            name: value for name, value in attributes.items() if key(str(name)) in self._node_keys
        }
        limits.check_nodes(len(self.nodes))

    def draft(self, **details: Any) -> Draft:
        """The draft, with `details` as its other fields."""
        for column in self.columns.values():
            column.extend([None] * (len(self.tails) - len(column)))
        return Draft(**({name: x for name, x in vars(self).items() if name[0] != "_"} | details))


def with_default_weights(draft: Draft) -> Draft:
    """For the formats in which a weight that is left out is 1."""
    weights = draft.columns.get("weight", ())
    if not (absent := sum(weight is None for weight in weights)) or draft.options.missing_length is not None:
        return draft
    notice = f"{counted(absent, 'edge')} without a weight got the format's default of 1; see --missing-length"
    return draft.noting(
        notice, columns={**draft.columns, "weight": ["1" if x is None else x for x in weights]}
    )


def with_igraph_names(draft: Draft) -> Draft:
    """igraph makes up its ids, and keeps the user's names in `name`."""
    if any(data.get("label") for data in draft.nodes.values()):
        return draft
    return replace(draft, labels="name", label_notice="their attribute 'name'")


def node_name(value: Any, what: str, depth: int = 0) -> Hashable:
    if type(value) is int:
        return value
    if isinstance(value, list):  # JSON's spelling of a tuple
        limits.check_depth(depth)
        return tuple(node_name(part, what, depth + 1) for part in value)
    if is_blank(value):
        raise InputError(f"{what} has a node with no name")
    try:
        hash(value)
    except TypeError:
        raise InputError(f"{what} has a node that is not a name or a number: {value!r:.60}") from None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def without_repeats(line: Line) -> Line:
    return tuple([point for point, _ in groupby(line)])


def as_flag(value: Any) -> bool | None:
    return _FLAGS.get(str(value).strip().lower())


def is_blank(value: Any) -> bool:
    return (
        value is None
        or (isinstance(value, float) and math.isnan(value))
        or (type(value) is str and not value)
    )
