"""Telling what a table is: an adjacency matrix, or an edge list with or without a first line of counts."""

import re
from contextlib import suppress

from discretize.errors import InputError
from lpgame._networks.drafts.draft import Draft
from lpgame._networks.drafts.numbers import is_number
from lpgame._networks.drafts.options import Options
from lpgame._networks.formats.tables.edge_list import read_edge_list
from lpgame._networks.formats.tables.layout import find_layout
from lpgame._networks.formats.tables.matrix import find_square, read_matrix
from lpgame._networks.formats.tables.rows import read_rows

_COUNTS = re.compile(
    r'(?:[\s,;]++|\#.*+|[^\W\d].*+(?<![\d"]))*+'  # titles and comments
    r'("?\d{1,12}"?(?:(?:[ \t]*+[,;|][ \t]*+|[ \t]++)"?\d{1,12}"?)++)[ \t,;]*+\n'
)
_DATA_LINE = re.compile(r"^[ \t,;]*+[^\s#,;]", re.MULTILINE)


def read(text: str, options: Options) -> Draft:
    if options.format == "edges":
        return read_edge_list(text, options)
    square = find_square(text, options)
    if square and square.is_meant(options):
        return read_matrix(square, options)
    if options.format == "matrix":
        raise InputError(
            "the table is no adjacency matrix: that has a row for each column, and the same names on both or"
            " names on neither"
        )
    first = _COUNTS.match(text)
    if first and (draft := _after_counts(text, first, options)):
        return draft
    draft = read_edge_list(text, options)
    if square and not square.sides and square.has_empty_diagonal() and not (options.ends or options.length):
        return draft.noting("read the square table as an edge list; --format matrix reads it as a matrix")
    if first and draft.plain and _starts_like_counts(draft):
        return draft.noting(
            f"read {draft.describe(0)} as an arc; if it counts the nodes and arcs,"
            " the file has lost or gained rows"
        )
    return draft


def has_arcs(text: str, options: Options) -> bool:
    """Whether the table, by its start, could be a network's."""
    with suppress(InputError):
        if find_square(text, options):
            return True
        layout = find_layout(text, options)
        if not layout.guessed:
            return True
        rows = (cells for line, cells in read_rows(text, layout.delimiter) if line >= layout.first_line)
        return any(
            options.is_length(name) and is_number(x)
            for name, x in zip(layout.names, next(rows, []), strict=False)
        )
    return False


def _starts_like_counts(draft: Draft) -> bool:
    """Whether the first arc leads from the number of nodes to a larger number, which no other arc has."""
    nodes, arcs = str(draft.tails[0]), str(draft.heads[0])
    others = {*draft.tails[1:], *draft.heads[1:]}
    return nodes == str(len(others)) and arcs.isdecimal() and int(arcs) > len(others) and arcs not in others


def _after_counts(text: str, first: re.Match[str], options: Options) -> Draft | None:
    """The edge list below a first line of whole numbers, if those count its nodes and arcs."""
    counts = [int(count) for count in re.findall(r"\d+", first[1])]
    if min(counts[1:3]) > text.count("\n") and counts[0] > text.count("\n"):
        return None
    lines = sum(1 for _ in _DATA_LINE.finditer(text, first.end()))
    readings = (
        [counts[:2]]
        + [counts[::-1]] * (len(counts) == 2)
        + [counts[1:3]] * (counts[0] == counts[1] and len(counts) > 2)
    )
    # A header may follow the counts, and each arc may be listed from both of its ends.
    readings = [[nodes, arcs] for nodes, arcs in readings if lines in (arcs, arcs + 1, 2 * arcs)]
    line = text.count("\n", 0, first.end())
    if not readings or _is_under_header(text[: first.end()], line, len(counts), options):
        return None
    try:
        draft = read_edge_list(text[: first.start(1)] + "\n" + text[first.end() :], options)
    except InputError:
        return None
    if not any(_agrees(draft, nodes, arcs, len(counts) == 3) for nodes, arcs in readings):
        return None
    return draft.noting(
        f"read line {line} as the numbers of nodes and arcs; --format edges reads it as an arc"
    )


def _is_under_header(start: str, line: int, width: int, options: Options) -> bool:
    with suppress(InputError):
        layout = find_layout(start, options)
        return bool(layout.header) and layout.first_line <= line and width >= min(len(layout.names), 3)
    return False


def _agrees(draft: Draft, nodes: int, arcs: int, like_arc: bool) -> bool:
    names = set(map(str, (*draft.tails, *draft.heads)))
    if like_arc and {str(nodes), str(arcs)} <= names:  # It would be a good arc too, so all must fit exactly.
        numberings = (set(map(str, range(first, first + len(names)))) for first in (0, 1))
        return len(draft) == arcs > 1 and len(names) == nodes and names in numberings
    if len(draft) != arcs:
        edges = set(zip(draft.tails, draft.heads, strict=True))
        if len(draft) != 2 * arcs or any((head, tail) not in edges for tail, head in edges):
            return False
    if len(names) == nodes:
        return True
    # Some nodes may have no arc.
    numbered = all(name.isdecimal() and len(name) < 13 and int(name) <= nodes for name in names)
    return numbered and nodes <= 2 * len(names) and (arcs >= nodes or not like_arc)
