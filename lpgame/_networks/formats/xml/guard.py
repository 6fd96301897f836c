"""What every XML format refuses, and how it reports malformed XML."""

import re
from collections.abc import Iterator
from xml.parsers import expat

from discretize.errors import InputError

_BLOCK = 2**20
_DOCTYPE = re.compile(
    r"(?:\s++|<\?.*?\?>|<!--.*?-->)*+<!DOCTYPE(?:[^>\['\"]++|'[^']*+'|\"[^\"]*+\")*+(\[)?", re.DOTALL
)
_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)\w+;")


def blocks(text: str) -> Iterator[str]:
    """The text in pieces for a parser, unless it has entities of its own, which could name other files."""
    doctype = _DOCTYPE.match(text)
    if doctype and (doctype[1] or _ENTITY.search(text)):
        raise InputError(
            "XML entities and DOCTYPE definitions are refused: a network needs none; remove them"
        )
    # An XML declaration must come first, but pasted files often start with a blank line.
    return (text[start : start + _BLOCK] for start in range(text.index("<"), len(text), _BLOCK))


def lines_above(text: str) -> int:
    return text.count("\n", 0, text.index("<"))


def malformed_xml(text: str, line: int, column: int, code: int) -> InputError:
    return InputError(
        f"the XML is malformed or cut short at line {line + lines_above(text)}, column {column + 1}:"
        f" {expat.ErrorString(code)}"
    )
