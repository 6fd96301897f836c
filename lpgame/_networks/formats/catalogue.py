"""The table of formats. To add one, write a module with a function `read`, and give it a line here."""

import re
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks.drafts.draft import Draft, with_notices
from lpgame._networks.drafts.options import PARSING_OPTIONS, InapplicableError, Options
from lpgame._networks.files.decoding import decode
from lpgame._networks.files.unpacking import Content


@dataclass(frozen=True)
class Format:
    """A line of the table.

    Attributes:
        names: What `--format` calls it.
        title: What messages call it.
        module: Has `read(text, options)`, or `read(content)` if the mark is bytes. It is imported on demand,
            so that a small file does not pay for the libraries of another format.
        mark: A pattern that the start of the content matches.
        takes: Those of the `PARSING_OPTIONS` that apply.
        certain: This format always has the mark and no other can, so `--format` cannot overrule it.
        lenient: Version 0.1 read this format, so the idle options that it accepted only get a notice.
    """

    names: str
    title: str
    module: str
    mark: str | bytes
    takes: str = "encoding"
    certain: bool = True
    lenient: bool = False


_XML = r"\s*<(?:[?!]|[\w:.-]+(?:\s+[\w:.-]+\s*=|\s*/?>\s*(?:<|$)))"
_ROOT = r"(?s)(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>]*+>)*+<(?:[\w.-]+:)?"
_JSON = r"""(?:\s|\x1e|//.*+|/\*.*+)*+(?:\{\s*(?:["'}/]|\w+\s*:|$)|\[\s*(?:[\[\]{"]|$))"""
_GML = r"""(?i)(?:\s++|\#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\w.+-]++))*+graph\s*\["""
_TNTP = r"(?i)(?:\s++|[~#].*+|<[^>\n]*+>(?<!METADATA>).*+)*+<END OF METADATA>|\s*+<NUMBER OF \w+>"
_PAJEK = r"(?i)(?:\s++|[%#].*+|/\*.*+)*+\*(?:network|vertices)\b"
_STEINLIB = r"(?i)(?:\s++|\#.*+)*+(?:33D32945\s|SECTION[ \t]++(?:comments?|graph)[ \t]*+\n)"
_DIMACS = r"(?:\s++|c(?!\w).*+|[%#].*+)*+p[ \t]++(?:aux\s|[a-zA-Z]++[ \t]++\d++[ \t]++\d++[ \t]*+(?:\n|$))"
_EPANET = r"(?i)(?:.*+\n){0,200}?[ \t]*+\[(?:TITLE|JUNCTIONS|RESERVOIRS|TANKS|PIPES|OPTIONS)\][ \t]*+[;\n]"
_DICT = r"""[^\n{"]*+(?<=[\s,;|])\{(?:'|\}[ \t]*(?:\n|$))"""
_TUPLES = r"(?:[^\s(,]++[ ,])?\((?:[^\n(),]|\([^\n()]*+\))*+,[^\n)]*+\)[^\n\t;|]*+(?:\n\s*+|$)"
# One line with brackets may be a title. With tabs or semicolons, tuples are cells of an ordinary table.
_NETWORKX = rf"(?:\s++|\#.*+)*+(?:{_DICT}|{_TUPLES}(?:{_TUPLES}|$))"
_WORKBOOK = rb"PK\x03\x04|\xd0\xcf\x11\xe0"
_TABLE = "encoding delimiter ends"

_FORMATS = (
    Format("workbook", "a workbook", "tables.workbook", _WORKBOOK, "sheet ends"),
    Format("shapefile", "a shapefile", "maps.layers", rb"\x00\x00\x27\x0a", "layer ends encoding"),
    Format("geopackage", "a GeoPackage", "maps.layers", rb"SQLite format 3\x00", "layer ends"),
    Format("flatgeobuf", "FlatGeobuf", "maps.layers", rb"(?s)fgb\x03fgb....\x00", "layer ends"),
    Format("osm", "OpenStreetMap PBF", "maps.osm_pbf", rb"(?s)\x00\x00\x00.\n\tOSMHeader", ""),
    Format("osm", "OpenStreetMap XML", "maps.osm", _ROOT + r"osm[\s/>]"),
    Format("gexf", "GEXF", "xml.gexf", _ROOT + r"gexf[\s/>]"),
    Format("graphml", "GraphML", "xml.graphml", _XML, lenient=True),
    Format("json geojson", "JSON", "json_text", _JSON, "encoding ends", lenient=True),
    Format("gml", "GML", "gml", _GML, lenient=True),
    Format("tntp", "TNTP", "records.tntp", _TNTP, certain=False),
    Format("pajek", "Pajek", "records.pajek", _PAJEK, certain=False),
    Format("steinlib", "SteinLib", "records.steinlib", _STEINLIB, certain=False),
    Format("dimacs", "DIMACS", "records.dimacs", _DIMACS, certain=False),
    Format("epanet", "EPANET", "records.epanet", _EPANET, certain=False),
    Format(
        "networkx", "a networkx edge list", "records.networkx_list", _NETWORKX, "encoding delimiter", False
    ),
    Format("csv edges matrix", "a table", "tables.table", "", _TABLE, certain=False, lenient=True),
)
FORMAT_NAMES = tuple(sorted({name for form in _FORMATS for name in form.names.split()}))
_NOT_READ = {
    r"(?i)\s*(?:strict\s+)?(?:di)?graph\b[^\n,;]{0,80}\{": "DOT",
    r"(?i)\s*%%?MatrixMarket": "Matrix Market",
    r"\s*ISO-10303": "STEP",
}


def check_format(options: Options) -> None:
    if options.format not in (None, *FORMAT_NAMES):
        raise InputError(f"--format must be one of {', '.join(FORMAT_NAMES)}, not {options.format!r}")


def binary_format(data: bytes) -> Format | None:
    return next((x for x in _FORMATS if isinstance(x.mark, bytes) and re.match(x.mark, data)), None)


def text_format(text: str) -> Format:
    return next(x for x in _FORMATS if isinstance(x.mark, str) and re.match(x.mark, text))


def parse(content: Content) -> Draft | Network:
    """Decode the content if it is text, and read it in the first format whose mark it has."""
    options, notices = content.options, content.notices
    if form := binary_format(content.data):
        form, idle = _chosen(form, options)
        read = _reader(form).read(content)
    else:
        text, assumed = decode(content.data, options.encoding)
        del content  # A city's file is as large as the network that it holds.
        notices, form = (*notices, *assumed), text_format(text)
        if not (form.certain or options.format):
            _refuse_others(text)
        form, idle = _chosen(form, options)
        read = _reader(form).read(text, options)
    if isinstance(read, Network):
        return with_notices(read, *idle)
    return replace(read, notices=(*notices, *read.notices, *idle), lenient=form.lenient)


def _refuse_others(text: str) -> None:
    for mark, title in _NOT_READ.items():
        if re.match(mark, text):
            raise InputError(f"{title} files are not read; convert it to GraphML or CSV")


def _chosen(form: Format, options: Options) -> tuple[Format, tuple[str, ...]]:
    """The format whose mark the content has, unless the user names another, and notices of idle options."""
    own = form.names.split() + ["edges", "matrix"] * (form.mark in (_WORKBOOK, _JSON))
    if options.format not in (None, *own):
        named = next(x for x in reversed(_FORMATS) if options.format in x.names.split())
        if form.certain or named.certain:
            raise InapplicableError("format", f"the content is {form.title}, not {options.format}")
        form = named
    return form, options.refuse(set(PARSING_OPTIONS).difference(form.takes.split()), form.title, form.lenient)


def _reader(form: Format) -> Any:
    return import_module(f"{__package__}.{form.module}")
