"""Edge lists as spreadsheets and people save them."""

import re
from collections.abc import Iterator
from itertools import chain

from discretize.errors import InputError
from lpgame._base.text import counted
from lpgame._networks import limits
from lpgame._networks.draft import Draft
from lpgame._networks.formats.layout import Layout, find_layout
from lpgame._networks.formats.rows import Row, is_comment, read_rows
from lpgame._networks.numbers import is_number
from lpgame._networks.options import Options
from lpgame._networks.vocabulary import UNITS, is_length, key, listed, words

_TOTAL = {"total", "totals", "sum", "subtotal", "summe", "gesamt"}
_WHOLE = re.compile(r"-?[0-9]+(?:\.0+)?")


def read_table(text: str, options: Options) -> Draft:
    layout = find_layout(text, options)
    draft = Draft(options, "line", directed=None, delimiter=layout.delimiter, notices=list(layout.notices))
    draft.drawn = layout.ends is None
    draft.plain = layout.header is None and "length" in layout.names
    names = layout.names
    limits.check_attributes(len(names))
    others = [column for column in range(len(names)) if column not in (layout.ends or ())]
    corners = set(chain.from_iterable(layout.corners))
    kept = [
        (c, draft.columns.setdefault(names[c], [])) for c in others if draft.keeps(names[c]) or c in corners
    ]
    limits.check_used_attributes(len(kept))
    draft.corners = [names[column] for column in chain.from_iterable(layout.corners)]
    tail, head = layout.ends or (None, None)
    if {"linkid", "fromnodeid", "tonodeid"} <= set(map(key, names)):
        draft.directed = True  # A GMNS link is directed unless its row says otherwise.
    nodes: dict[str, str] = {}
    for line, cells in _arc_rows(text, layout, draft):
        if len(draft.examples) < len(others) and len(draft) < 100:
            draft.examples |= {names[column]: cells[column] for column in others if cells[column]}
        draft.tails.append(None if tail is None else nodes.setdefault(cells[tail], cells[tail]))
        draft.heads.append(None if head is None else nodes.setdefault(cells[head], cells[head]))
        draft.places.append(line)
        limits.check_arcs(len(draft.places))
        for column, values in kept:
            values.append(cells[column] or None)
    draft.examples = {names[column]: draft.examples.get(names[column]) for column in others}
    _tidy_names(draft, list(nodes))
    return draft


def _arc_rows(text: str, layout: Layout, draft: Draft) -> Iterator[Row]:
    """The rows that are arcs, padded to the header's width."""
    width = len(layout.names)
    needed = layout.ends or ()
    first, comments, hashed = True, 0, 0
    for line, cells in read_rows(text, layout.delimiter):
        if line < layout.first_line:
            continue
        if is_comment(cells, width):
            comments += 1
            continue
        if len(cells) > width and any(cells[width:]):
            hint = "; a name or a decimal with a comma in it needs quotes" if layout.delimiter == "," else ""
            raise InputError(f"line {line} has {len(cells)} cells, but the table has {width} columns{hint}")
        cells += [""] * (width - len(cells))
        if cells[:width] == layout.header or (not cells[0].strip("-=:") and _is_rule(cells)):
            continue
        if first and layout.header and _take_units(cells, layout, draft):
            draft.notices.append(f"read line {line} as the columns' units")
        elif all(cells[column] for column in needed):
            yield line, cells
        elif any(_TOTAL.intersection(words(cell)[:2]) for cell in cells) and _is_total(cells, needed):
            draft.notices.append(f"skipped the total at line {line}")
        else:
            empty = next(layout.names[column] for column in needed if not cells[column])
            raise InputError(
                f"line {line} has no node in column {empty!r}: {layout.delimiter.join(cells):.60}"
            )
        first = False
        hashed = hashed or line * cells[0].startswith("#")
    if comments:
        draft.notices.append(f"skipped {counted(comments, 'comment')}")
    if hashed:
        draft.notices.append(f"read line {hashed} as an arc; a comment needs a space after its #")


def _is_rule(cells: list[str]) -> bool:
    return not "".join(cells).strip("-=:")


def _is_total(cells: list[str], ends: tuple[int, ...]) -> bool:
    """Whether a row that says "total" names no node besides."""
    return all(not cells[column] or _TOTAL.intersection(words(cells[column])[:2]) for column in ends)


def _take_units(cells: list[str], layout: Layout, draft: Draft) -> bool:
    """Whether the row under the header gives units, and if so note the lengths' unit."""
    stated = [UNITS.get(key(c)) for name, c in zip(layout.names, cells, strict=False) if is_length(name)]
    if len(stated) != 1 or stated[0] is None or any(map(is_number, cells)):
        return False
    draft.unit = stated[0]
    return True


def _tidy_names(draft: Draft, nodes: list[str]) -> None:
    """Make one node of spellings that look the same, and point out those that differ only in case."""
    if not nodes:
        return
    tidy = {node: " ".join(node.replace("\u200b", "").split()) for node in nodes}
    if all(map(_WHOLE.fullmatch, nodes)):  # pandas writes 7 as 7.0 in a column that once had a gap
        tidy = {node: node.partition(".")[0] for node in nodes}
    if any(node != name for node, name in tidy.items()):
        draft.tails = [tidy[str(node)] for node in draft.tails]
        draft.heads = [tidy[str(node)] for node in draft.heads]
    if twin := next((node for node in nodes if node.startswith("#") and node[1:] in tidy), None):
        raise InputError(
            f"{twin!r} may be a node, or a comment that starts with the node {twin[1:]!r}; put a space"
            " after the # of a comment, or rename the node"
        )
    first: dict[str, str] = {}
    alike = [
        f"{first[name.casefold()]} and {name}"
        for name in dict.fromkeys(tidy.values())
        if first.setdefault(name.casefold(), name) != name
    ]
    if alike:
        pairs = counted(len(alike), "pair")
        draft.notices.append(
            f"kept apart {pairs} of nodes whose names differ only in case: {listed(alike, 3)}"
        )
