"""networkx's edge lists, where nodes may be tuples and attributes a dict. Nothing in them is evaluated."""

import re
from collections.abc import Iterator

from discretize.errors import InputError
from lpgame._networks.drafts.draft import Collector, Draft
from lpgame._networks.drafts.options import Options
from lpgame._networks.formats.records.fields import malformed, numbered_lines

_TEXT = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_TUPLE = r"\((?:[^()]++|\((?:[^()]++|\([^()]*+\))*+\))*+\)"
_TOKEN = re.compile(rf"""{_TEXT}|<[^<>]*+>|[^][(){{}}<,:'"]++|.""")
_NUMPY = re.compile(r"(?:np|numpy)\.\w+\(([^()]*)\)")
_FRACTION = re.compile(r"Fraction\((\d+), (\d+)\)")
_DECIMAL = re.compile(r"Decimal\('([^']*)'\)")


def read(text: str, options: Options) -> Draft:
    found = Collector(options, "line")
    field = None
    for number, line in numbered_lines(text):
        if line[0] == "#":
            continue
        start = line.find("{")
        front = _NUMPY.sub(r"\1", line if start < 0 else line[:start])
        field = field or _field_pattern(front, options)
        fields = [text for part in field.findall(front) if (text := part.strip())]
        if len(fields) < 2 or (start >= 0 and len(fields) > 2):
            raise InputError(
                f"line {number} should have two nodes, but has {front!r:.60}; where names have spaces in"
                " them, write the file with another delimiter"
            )
        if start >= 0:
            data = dict(_items(line[start:], number))
        elif len(fields) == 3 and not options.length:
            data = {"length": fields[2]}
        else:
            data = {str(column): value for column, value in enumerate(fields[2:], 3)}
        found.add_arc(fields[0], fields[1], number, data)
    return found.draft(directed=None, plain=list(found.examples) == ["length"] and "{" not in text)


def _field_pattern(front: str, options: Options) -> re.Pattern[str]:
    outside = re.sub(_TUPLE, "", front)
    mark = options.separator or next((mark for mark in "\t;|," if mark in outside), " ")
    if mark == "," and not options.separator and len(outside.split()) == 1 < len(front.split(") ")):
        mark = " "  # The only comma is a decimal one.
    between = r"\s" if mark == " " else re.escape(mark)
    return re.compile(rf"(?:{_TUPLE}|[^{between}(]++|\(.*+)++")


def _items(text: str, number: int) -> Iterator[tuple[str, str | None]]:
    """The keys and values of a dict as Python prints it."""
    depth, name, pieces = 0, None, [""]
    tokens = iter(_TOKEN.findall(text))
    for token in tokens:
        if depth == 1 and token in ",}":
            if name is not None:
                yield name, _value("".join(pieces).strip())
            name, pieces = None, []
        elif depth == 1 and token == ":" and name is None:
            name, pieces = _value("".join(pieces).strip()) or "", []
        elif depth:
            pieces.append(token)
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if not depth:
            break
    if depth or "".join(tokens).strip()[:1] not in ("", "#"):
        raise malformed(number, text, "two nodes and a dict")


def _value(text: str) -> str | None:
    if text[-1:] == ")":
        text = _DECIMAL.sub(r"\1", _FRACTION.sub(r"\1/\2", _NUMPY.sub(r"\1", text)))
    if text[:1] in ("'", '"'):
        return re.sub(r"""\\(['"\\])""", r"\1", text[1:-1])
    return None if text == "None" or text.startswith("<") else text  # shapely prints a line only in part.
