"""GraphML, read as a stream.

networkx's reader holds the whole XML tree, expands entities and overwrites parallel edges that share an id.
"""

import re
from typing import Any
from xml.parsers import expat

from discretize.errors import InputError
from lpgame._base.text import counted
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft, with_igraph_names
from lpgame._networks.drafts.options import Options
from lpgame._networks.formats.xml import yed
from lpgame._networks.formats.xml.guard import blocks, lines_above, malformed_xml

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_OTHER_ROOTS = {
    "html": "this is a web page; download the raw file instead",
    "osmchange": "this is a list of changes to OpenStreetMap, not a map",
}
_IGRAPH_ID = re.compile(r"n\d+")


def read(text: str, options: Options) -> Draft:
    reader = _GraphmlReader(lines_above(text), options)
    try:
        for block in blocks(text):
            reader.parser.Parse(block, False)
        reader.parser.Parse("", True)
    except expat.ExpatError as error:
        raise malformed_xml(text, error.lineno, error.offset, error.code) from None
    finally:
        del reader.parser  # Its handlers refer to the reader.
    draft = reader.found.draft(directed=reader.directed[0], graph=reader.graph, labels="label")
    draft.require_declared_nodes()
    if reader.strangers:
        draft = draft.noting(f"ignored {counted(reader.strangers, 'foreign element')} named node or edge")
    if reader.has_yed_labels:
        return draft.noting(label_notice="their labels in the diagram", numbered_labels=yed.LENGTH)
    return with_igraph_names(draft) if all(map(_IGRAPH_ID.fullmatch, reader.ids)) else draft


class _GraphmlReader:
    def __init__(self, first_line: int, options: Options) -> None:
        self.found = Collector(options, "line")
        self.first_line, self.graphs, self.strangers, self.has_yed_labels = first_line, 0, 0, False
        self.directed = [False]  # The default of the outermost graph, and of those open inside it.
        self.prefixes: dict[str, str] = {}
        self.own: set[str | None] = set()
        self.foreign: list[str] = []  # The open elements that are not GraphML's, and those inside them.
        self.graph: dict[str, Any] = {}
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}, "graph": {}}
        self.ids: dict[str, str] = {}
        # For each open element: its tag, its XML attributes, its line and the data that it has gathered.
        self.open: list[tuple[str, dict[str, str], int, dict[str, Any]]] = []
        self.pieces: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.pieces.append

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.foreign or not self.open or ":" in tag or "xmlns" in attributes or self.open[-1][0] == "data":
            if self._is_foreign(tag, attributes):
                return self._start_foreign(tag.rpartition(":")[2], attributes)
            tag = tag.rpartition(":")[2]
        self.pieces.clear()
        if tag == "data" and 0 < len(self.open) < limits.MOST_DEPTH:
            self.open.append((tag, attributes, 0, self.open[-1][3]))
            return
        limits.check_depth(len(self.open) + 1)
        line = self.parser.CurrentLineNumber + self.first_line
        if not self.open and tag != "graphml":
            raise InputError(
                _OTHER_ROOTS.get(tag.lower(), f"the XML is not GraphML: its root is <{tag:.40}>")
            )
        if tag == "hyperedge":
            raise InputError(f"line {line} has a hyperedge, but an arc joins exactly two nodes")
        if tag == "graph" and len(self.open) == 1:
            self.graphs += 1
            if self.graphs > 1:
                raise InputError(f"a second graph starts at line {line}; give one graph a file")
            self.directed = [attributes.get("edgedefault") == "directed"]
        elif tag == "graph":
            stated = attributes.get("edgedefault")
            self.directed.append(stated == "directed" if stated else self.directed[-1])
        elif tag == "key" and "id" in attributes:
            self.names[attributes["id"]] = attributes.get("attr.name", attributes["id"])
        self.open.append((tag, attributes, line, {}))

    def _is_foreign(self, tag: str, attributes: dict[str, str]) -> bool:
        prefix = tag.rpartition(":")[0]
        declaration = f"xmlns:{prefix}" if prefix else "xmlns"
        if not self.open:
            self.prefixes = {"xmlns": "", **attributes}
            self.own = {self.prefixes.get(declaration), _NAMESPACE, ""}
            return False
        namespace = attributes.get(declaration, self.prefixes.get(declaration))
        return bool(self.foreign) or self.open[-1][0] == "data" or namespace not in self.own

    def _start_foreign(self, tag: str, attributes: dict[str, str]) -> None:
        self._take_foreign_text()
        self.foreign.append(tag)
        limits.check_depth(len(self.open) + len(self.foreign))
        self.strangers += tag in ("node", "edge")
        yed.note_start(tag, attributes, self.open[-1][3])

    def _take_foreign_text(self) -> None:
        if self.foreign and self.pieces:
            yed.note_text(self.foreign[-1], "".join(self.pieces), self.open[-1][3])
        self.pieces.clear()

    def end(self, _: str) -> None:
        if self.foreign:
            self._take_foreign_text()
            self.foreign.pop()
            return
        tag, attributes, line, data = self.open.pop()
        if tag != "data" and yed.LABELS in data:
            data, self.has_yed_labels = yed.with_labels(tag, data), True
        if tag == "data":
            name = attributes.get("key", "")
            name = self.names.get(name, name)
            value = "".join(self.pieces).strip()
            if value and data.setdefault(name, value) != value and self.found.keeps(name):
                raise InputError(f"line {self.parser.CurrentLineNumber} gives a second value for {name!r}")
        elif tag == "edge":
            if "directed" in attributes:
                data["directed"] = attributes["directed"]
            elif self.directed[-1] != self.directed[0]:
                data["directed"] = self.directed[-1]
            tail, head = (self._id(attributes, end, tag, line) for end in ("source", "target"))
            self.found.add_arc(tail, head, line, self.defaults["edge"] | data)
        elif tag == "node":
            self.found.add_node(self._id(attributes, "id", tag, line), self.defaults["node"] | data)
        elif tag == "graph" and len(self.open) == 1:
            self.graph = self.defaults["graph"] | data
        elif tag == "graph":
            self.directed.pop()
        elif tag == "default" and self.open[-1][0] == "key":
            self._note_default(self.open[-1][1], "".join(self.pieces).strip())
        self.pieces.clear()

    def _note_default(self, declaration: dict[str, str], value: str) -> None:
        name = self.names.get(declaration.get("id", ""), "")
        used = {
            "node": self.found.keeps_for_nodes(name),
            "edge": self.found.keeps(name),
            "graph": name == "crs",
        }
        for kind, defaults in self.defaults.items():
            if used[kind] and declaration.get("for", "all") in (kind, "all"):
                defaults[name] = value
                limits.check_used_attributes(len(defaults))

    def _id(self, attributes: dict[str, str], name: str, tag: str, line: int) -> str:
        if name not in attributes:
            raise InputError(f"the {tag} at line {line} has no {name}")
        return self.ids.setdefault(attributes[name], attributes[name])
