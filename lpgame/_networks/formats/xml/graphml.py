"""GraphML, read as a stream.

networkx's reader holds the whole XML tree, expands entities and overwrites parallel edges that share an id.
"""

import re
from typing import Any
from xml.parsers import expat

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import NODE_KEYS, Collector, Draft
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import key

_BLOCK = 2**22
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)\w+;")
_OTHER_ROOTS = {
    "osm": "raw OpenStreetMap data is not read; build a graph from it with OSMnx and save that as GraphML",
    "html": "this is a web page; download the raw file instead",
}


def read(text: str, options: Options) -> Draft:
    reader = _Reader(text, options)
    # An XML declaration must come first, but pasted files often start with a blank line.
    start = text.index("<")
    reader.first_line = text.count("\n", 0, start)
    try:
        for offset in range(start, len(text), _BLOCK):
            reader.parser.Parse(text[offset : offset + _BLOCK], False)
        reader.parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(
            f"the XML is malformed or cut short at line {error.lineno + reader.first_line},"
            f" column {error.offset + 1}: {expat.ErrorString(error.code)}"
        ) from None
    finally:
        del reader.parser  # Its handlers refer to the reader, which would keep the text alive.
    return reader.found.draft(directed=reader.directed, graph=reader.graph).labelled()


class _Reader:
    def __init__(self, text: str, options: Options) -> None:
        self.text = text
        self.found = Collector(options, "line")
        self.first_line, self.graphs, self.directed = 0, 0, False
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
        self.parser.StartDoctypeDeclHandler = self.doctype

    def doctype(self, name: str, system: str | None, public: str | None, has_definitions: bool) -> None:
        if has_definitions or _ENTITY.search(self.text):
            raise InputError(
                "XML entities and DOCTYPE definitions are refused: GraphML needs none; remove them"
            )

    def start(self, tag: str, attributes: dict[str, str]) -> None:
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
            self.directed = attributes.get("edgedefault") == "directed"
        elif tag == "key" and "id" in attributes:
            self.names[attributes["id"]] = attributes.get("attr.name", attributes["id"])
        self.open.append((tag, attributes, line, {}))

    def end(self, _: str) -> None:
        tag, attributes, line, data = self.open.pop()
        if tag == "data":
            name = attributes.get("key", "")
            name = self.names.get(name, name)
            value = "".join(self.pieces).strip()
            if value and data.setdefault(name, value) != value and self.found.keeps(name):
                raise InputError(f"line {self.parser.CurrentLineNumber} gives a second value for {name!r}")
        elif tag == "edge":
            if "directed" in attributes:
                data["directed"] = attributes["directed"]
            tail, head = (self._id(attributes, end, tag, line) for end in ("source", "target"))
            self.found.add_arc(tail, head, line, self.defaults["edge"] | data)
        elif tag == "node":
            self.found.add_node(self._id(attributes, "id", tag, line), self.defaults["node"] | data)
        elif tag == "graph" and len(self.open) == 1:
            self.graph = self.defaults["graph"] | data
        elif tag == "default" and self.open[-1][0] == "key":
            self._note_default(self.open[-1][1], "".join(self.pieces).strip())
        self.pieces.clear()

    def _note_default(self, declaration: dict[str, str], value: str) -> None:
        name = self.names.get(declaration.get("id", ""), "")
        used = {"node": key(name) in NODE_KEYS, "edge": self.found.keeps(name), "graph": name == "crs"}
        for kind, defaults in self.defaults.items():
            if used[kind] and declaration.get("for", "all") in (kind, "all"):
                defaults[name] = value
                limits.check_used_attributes(len(defaults))

    def _id(self, attributes: dict[str, str], name: str, tag: str, line: int) -> str:
        if name not in attributes:
            raise InputError(f"the {tag} at line {line} has no {name}")
        return self.ids.setdefault(attributes[name], attributes[name])
