"""What the formats of records share: lines, fields, numbered nodes and stated counts."""

import re
from collections.abc import Iterator

from discretize.errors import InputError

_BLOCK = 2**20
_FIELD = re.compile(r'"([^"]*)"|(\S+)')


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is not blank, trimmed, with its number."""
    start, first = 0, 1
    while start < len(text):
        stop = text.find("\n", start + _BLOCK) + 1 or len(text)
        lines = text[start:stop].split("\n")
        for number, line in enumerate(lines, first):
            if line := line.strip():
                yield number, line
        start, first = stop, first + len(lines) - 1


def quoted_fields(line: str) -> list[str]:
    """The fields between blanks. One in double quotes may have blanks in it."""
    return [quoted or bare for quoted, bare in _FIELD.findall(line)] if '"' in line else line.split()


def whole(field: str, line: int, what: str = "a node's number") -> int:
    if field.isdecimal() and len(field) < 20:
        return int(field)
    if found := re.fullmatch(r"(\d{1,19})\.0*", field):
        return int(found[1])
    raise InputError(f"line {line} has {field!r:.40} where {what} belongs")


def numbered_node(field: str, line: int, count: int | None) -> int:
    """A node of a file that says how many it has. Some programs number them from 0."""
    node = whole(field, line)
    if count is not None and node > count:
        raise InputError(f"line {line} has the node {node}, but the file declares only {count:,} nodes")
    return node


def malformed(line: int, text: str, expected: str) -> InputError:
    return InputError(f"line {line} should be {expected}, but is {text!r:.60}")


def compare_counts(stated: int | None, found: int, what: str) -> list[str]:
    """Raise if records are missing, and give a notice if there are more than the file states."""
    if stated is not None and found < stated:
        raise InputError(
            f"the file declares {stated:,} {what} but lists {found:,}: it is cut short, or its count needs"
            " correcting"
        )
    return (
        [f"read {found:,} {what}, though the file declares {stated:,}"] if stated not in (None, found) else []
    )
