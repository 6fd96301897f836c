"""The table of formats. To add one, write a module with `read(text, options)` and give it a line here."""

import re
from importlib import import_module

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks.drafts.draft import Draft
from lpgame._networks.drafts.options import Options

_XML = re.compile(r"\s*<(?:[?!]|[\w:.-]+(?:\s+[\w:.-]+\s*=|\s*/?>\s*(?:<|$)))")
_JSON = re.compile(r"""(?:\s|\x1e|//.*+|/\*.*+)*+(?:\{\s*(?:["'}/]|\w+\s*:|$)|\[\s*(?:[\[\]{"]|$))""")
_GML = re.compile(
    r"""(?:\s++|\#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\w.+-]++))*+graph\s*\[""", re.IGNORECASE
)
_OTHER = re.compile(
    r"\s*(?:(?:strict\s+)?(?:di)?graph\b[^\n,;]{0,80}\{|\*vertices\b|%%MatrixMarket)", re.IGNORECASE
)

# A module is imported on demand, so that a small file does not pay for the libraries of another format.
_FORMATS = {"xml.graphml": _XML, "json_text": _JSON, "gml": _GML, "tables.edge_list": re.compile("")}


def parse(text: str, options: Options) -> Draft | Network:
    """Read the text in the first format whose mark it has."""
    if _OTHER.match(text) and not _GML.match(text):
        raise InputError("DOT, Pajek and Matrix Market files are not read; convert it to GraphML or CSV")
    module = next(module for module, mark in _FORMATS.items() if mark.match(text))
    return import_module(f"{__package__}.{module}").read(text, options)
