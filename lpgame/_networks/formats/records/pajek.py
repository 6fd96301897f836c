"""Pajek networks, and the first network of a Pajek project."""

from collections.abc import Iterator

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft, with_default_weights
from lpgame._networks.drafts.numbers import coordinate, is_no_arc
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import is_length
from lpgame._networks.formats.records.fields import malformed, numbered_lines, quoted_fields, whole

_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(text: str, options: Options) -> Draft:
    reader = _PajekReader(options)
    for number, section, fields in _records(text):
        if section == "*vertices":
            reader.declare(number, fields)
        elif section == "vertices":
            reader.add_vertex(number, fields)
        elif section == "*matrix":
            reader.end_matrix()
            reader.entries = 0
        elif section == "matrix":
            reader.add_entries(number, fields)
        elif section[0] != "*":
            reader.add_links(number, fields, section)
    reader.end_matrix()
    found = reader.found
    # networkx puts every node at the origin when it has no positions.
    if len({data.get("graphics") for data in found.nodes.values()}) < 2:
        found.nodes = {node: {**data, "graphics": None} for node, data in found.nodes.items()}
    found.nodes |= {node: {} for node in (*found.tails, *found.heads) if node not in found.nodes}
    return with_default_weights(found.draft(labels="label"))


def _records(text: str) -> Iterator[tuple[int, str, list[str]]]:
    """Each line of the network with its section's name, which has its * on the line that opens it."""
    section, elsewhere = "", False
    for number, line in numbered_lines(text):
        if line.startswith(("%", "#", "/*")):
            continue
        fields = quoted_fields(line)
        if line[0] == "*":
            section = fields[0][1:].lower().partition(":")[0]
            elsewhere = section in _OTHER_DATA or (elsewhere and section != "network")
            if section not in ("network", "description", "vertices", *_LINKS, *_OTHER_DATA):
                raise InputError(f"line {number} opens the section {fields[0]:.40}, which is not read")
            if not elsewhere:
                yield number, f"*{section}", fields[1:]
        elif not section:
            raise malformed(number, line, "'*Vertices' and their number")
        elif not elsewhere and section not in ("network", "description"):
            yield number, section, fields


class _PajekReader:
    def __init__(self, options: Options) -> None:
        self.found = Collector(options, "line")
        self.count, self.first_mode = -1, 0
        self.entries: int | None = None  # How many entries of the current matrix have been read.

    def declare(self, number: int, fields: list[str]) -> None:
        if self.count >= 0:
            raise InputError(f"a second network starts at line {number}; give one network a file")
        self.count = whole(fields[0] if fields else "", number, "the number of vertices")
        limits.check_nodes(self.count)
        self.first_mode = whole(fields[1], number) if fields[1:] and fields[1].isdecimal() else 0
        if self.first_mode > self.count:
            raise InputError(f"line {number} has more vertices in the first mode than in all")

    def add_vertex(self, number: int, fields: list[str]) -> None:
        point = tuple(map(coordinate, fields[2:4]))
        graphics = point if len(point) == 2 and None not in point else None
        self.found.add_node(whole(fields[0], number), {"label": "".join(fields[1:2]), "graphics": graphics})

    def add_links(self, number: int, fields: list[str], section: str) -> None:
        data: dict[str, object] = {"directed": section.startswith("arcs") or None}
        if section.endswith("list"):
            heads = fields[1:]
        elif len(fields) < 2:
            raise malformed(number, " ".join(fields), "two vertices and a value")
        else:
            heads, rest = fields[1:2], fields[2:]
            if rest and (len(rest) % 2 or not rest[0].isalpha()):
                data["weight"] = rest.pop(0)
            for name, value in zip(rest[::2], rest[1::2], strict=False):
                if name == "l" or is_length(name) or name == self.found.options.length:
                    data["label" if name == "l" else name] = value
        for head in heads:
            self.found.add_arc(self._vertex(fields[0], number), self._vertex(head, number), number, data)

    def add_entries(self, number: int, fields: list[str]) -> None:
        """A row may go on over several lines. With two modes, rows are the first and columns the second."""
        height, width = self._shape()
        for index, field in enumerate(fields, self.entries or 0):
            if index >= height * width:
                raise InputError(f"line {number} has more entries than a matrix of {height} by {width}")
            if not is_no_arc(field):
                row, column = divmod(index, width)
                self.found.add_arc(
                    row + 1, self.first_mode + column + 1, number, {"weight": field, "directed": True}
                )
        self.entries = (self.entries or 0) + len(fields)

    def end_matrix(self) -> None:
        height, width = self._shape()
        if self.entries is not None and self.entries < height * width:
            raise InputError(
                f"the matrix is cut short: it has {self.entries:,} entries of {height * width:,}"
            )

    def _shape(self) -> tuple[int, int]:
        return self.first_mode or max(self.count, 0), max(self.count, 0) - self.first_mode

    def _vertex(self, field: str, number: int) -> int:
        node = whole(field, number, "a vertex's number")
        if not (1 <= node <= self.count or node in self.found.nodes):
            raise InputError(f"line {number} has the vertex {node}, which *Vertices does not declare")
        return node
