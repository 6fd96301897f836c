"""GEXF, through networkx's reader.

That reader is handed one node or edge at a time. On its own it holds the whole XML tree, refuses graphs
with both kinds of edge, ignores defaults, and overwrites parallel edges that share an id.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from networkx import NetworkXError
from networkx.readwrite.gexf import GEXFReader

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft, with_default_weights
from lpgame._networks.drafts.options import Options
from lpgame._networks.formats.xml.guard import blocks, malformed_xml

_WEIGHT = {"weight": {"title": "weight", "type": "string", "mode": None}}


def read(text: str, options: Options) -> Draft:
    reader = _GexfReader(options)
    try:
        for tag, element in _elements(text, reader):
            if tag == "attributes":
                reader.declare(element)
            else:
                reader.take(tag, element)
    except ParseError as error:
        raise malformed_xml(text, *error.position, error.code) from None
    except NetworkXError as error:
        raise InputError(f"the GEXF is malformed: {error}") from None
    draft = reader.found.draft(directed=reader.directed, labels="label")
    draft.require_declared_nodes()
    return with_default_weights(draft)


def _elements(text: str, reader: "_GexfReader") -> Iterator[tuple[str, Element]]:
    """Each whole node, edge and block of declarations in the root's namespace, which is then let go."""
    path: list[Element] = []
    prefix, graphs = "", 0
    for event, element in _events(text):
        if event == "start":
            if not path:
                prefix = element.tag.removesuffix("gexf")
            elif len(path) == 1 and element.tag == prefix + "graph":
                graphs += 1
                if graphs > 1:
                    raise InputError("there is a second graph; give one graph a file")
                reader.directed = element.get("defaultedgetype") == "directed"
            path.append(element)
            limits.check_depth(len(path))
            continue
        path.pop()
        if not element.tag.startswith(prefix):
            continue
        tag = element.tag[len(prefix) :]
        if tag == "attributes" or (tag in ("node", "edge") and path[-1].tag == f"{prefix}{tag}s"):
            yield tag, element
            path[-1].clear()
        elif tag in ("attribute", "default", "attvalues", "attvalue"):
            element.tag = f"{{{reader.NS_GEXF}}}{tag}"  # networkx knows only some versions' namespaces.


def _events(text: str) -> Iterator[Any]:
    parser: Any = XMLPullParser(("start", "end"))
    for block in blocks(text):
        parser.feed(block)
        yield from parser.read_events()
    parser.close()
    yield from parser.read_events()


class _GexfReader(GEXFReader):
    def __init__(self, options: Options) -> None:
        super().__init__()
        # Values stay text, to be read as in every other format.
        self.python_type: Any = defaultdict(lambda: _unchanged)
        self.timeformat = "string"
        self.found, self.directed = Collector(options, "edge"), False
        self.declared: dict[str, dict[str, Any]] = {"node": {}, "edge": dict(_WEIGHT)}
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}

    def declare(self, element: Element) -> None:
        for attribute in element:
            attribute.attrib |= {"type": "string", "title": attribute.get("title", attribute.get("id", ""))}
        declared, defaults = self.find_gexf_attributes(element)
        kind = element.get("class", "node")
        self.declared.setdefault(kind, {}).update(declared)
        self.defaults.setdefault(kind, {}).update(defaults)
        limits.check_attributes(len(self.declared[kind]))
        limits.check_used_attributes(len(self.defaults[kind]))

    def take(self, tag: str, element: Element) -> None:
        for value in element.iterfind("*/*[@id]") if len(element) else ():
            value.attrib.setdefault("for", value.attrib["id"])  # as version 1.0 has it
        data = self.decode_attr_elements(self.declared[tag], element) if len(element) else {}
        data = self.defaults[tag] | {name: _constant(value) for name, value in data.items()}
        data |= {name: element.get(name) for name in ("label", "weight") if element.get(name)}
        number = len(self.found.nodes if tag == "node" else self.found.places)
        ids = [element.get(name) for name in (("id",) if tag == "node" else ("source", "target"))]
        if None in ids:
            raise InputError(f"{tag} {number} has no {'id' if tag == 'node' else 'source or no target'}")
        if tag == "node":
            position = next((child.attrib for child in element if child.tag.endswith("}position")), None)
            self.found.add_node(ids[0], data | {"graphics": position})
        else:
            kind = element.get("type")
            self.found.add_arc(ids[0], ids[1], number, data | {"directed": kind and kind == "directed"})


def _unchanged(value: Any) -> Any:
    return value


def _constant(value: Any) -> Any:
    """A dynamic attribute's value if it never changes, and otherwise all of them, which make no number."""
    if not isinstance(value, list):
        return value
    values = list(dict.fromkeys(spell[0] for spell in value))
    return values[0] if len(values) == 1 else values
