"""Edge lists as spreadsheets and people save them."""

import re
from collections.abc import Iterator
from itertools import chain

from discretize.errors import InputError
from lpgame._base.text import counted
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft
from lpgame._networks.drafts.numbers import is_number
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import TOTALS, UNITS, is_length, key, listed, words
from lpgame._networks.formats.tables.layout import Layout, find_layout
from lpgame._networks.formats.tables.rows import Row, is_comment, read_rows

_WHOLE = re.compile(r"-?[0-9]+(?:\.0+)?")


def read_edge_list(text: str, options: Options) -> Draft:
    layout = find_layout(text, options)
    names, found = layout.names, Collector(options, "line")
    limits.check_attributes(len(names))
    others = [column for column in range(len(names)) if column not in (layout.ends or ())]
    corners = [names[column] for column in chain.from_iterable(layout.corners)]
    kept = [
        (c, found.columns.setdefault(names[c], []))
        for c in others
        if found.keeps(names[c]) or names[c] in corners
    ]
    limits.check_used_attributes(len(kept))
    tail, head = layout.ends or (None, None)
    nodes: dict[str, str] = {}
    rows = _ArcRows(text, layout)
    for line, cells in rows:
        if len(found.examples) < len(others) and len(found.places) < 100:
            found.examples |= {names[column]: cells[column] for column in others if cells[column]}
        found.tails.append(None if tail is None else nodes.setdefault(cells[tail], cells[tail]))
        found.heads.append(None if head is None else nodes.setdefault(cells[head], cells[head]))
        found.places.append(line)
        limits.check_arcs(len(found.places))
        for column, values in kept:
            values.append(cells[column] or None)
    draft = found.draft(
        # A GMNS link is directed unless its row says otherwise.
        directed={"linkid", "fromnodeid", "tonodeid"} <= set(map(key, names)) or None,
        examples={names[column]: found.examples.get(names[column]) for column in others},
        drawn=layout.ends is None,
        plain=layout.header is None and "length" in names,
    )
    draft = draft.noting(*rows.notices, corners=corners, unit=rows.unit, delimiter=layout.delimiter)
    return _with_tidy_names(draft, list(nodes))


class _ArcRows:
    """The rows that are arcs, padded to the header's width. The others leave `notices` and a `unit`."""

    def __init__(self, text: str, layout: Layout) -> None:
        self.text, self.layout, self.notices = text, layout, list(layout.notices)
        self.unit: str | None = None

    def __iter__(self) -> Iterator[Row]:
        layout, width, needed = self.layout, len(self.layout.names), self.layout.ends or ()
        first, comments, hashed = True, 0, 0
        for line, cells in read_rows(self.text, layout.delimiter):
            if line < layout.first_line:
                continue
            if is_comment(cells, width):
                comments += 1
                continue
            if len(cells) > width and any(cells[width:]):
                hint = "; a name or a decimal with a comma in it needs quotes" * (layout.delimiter == ",")
                raise InputError(
                    f"line {line} has {len(cells)} cells, but the table has {width} columns{hint}"
                )
            cells += [""] * (width - len(cells))
            if cells[:width] == layout.header or (
                not cells[0].strip("-=:") and not "".join(cells).strip("-=:")
            ):
                continue
            if first and layout.header and (unit := _unit_in_row(cells, layout)):
                self.unit = unit
                self.notices.append(f"read line {line} as the columns' units")
            elif all(cells[column] for column in needed):
                yield line, cells
            elif any(TOTALS.intersection(words(cell)[:2]) for cell in cells) and _is_total(cells, needed):
                self.notices.append(f"skipped the total at line {line}")
            else:
                empty = next(layout.names[column] for column in needed if not cells[column])
                raise InputError(
                    f"line {line} has no node in column {empty!r}: {layout.delimiter.join(cells):.60}"
                )
            first = False
            hashed = hashed or line * cells[0].startswith("#")
        if comments:
            self.notices.append(f"skipped {counted(comments, 'comment')}")
        if hashed:
            self.notices.append(f"read line {hashed} as an arc; a comment needs a space after its #")


def _is_total(cells: list[str], ends: tuple[int, ...]) -> bool:
    """Whether a row that says "total" names no node besides."""
    return all(not cells[column] or TOTALS.intersection(words(cells[column])[:2]) for column in ends)


def _unit_in_row(cells: list[str], layout: Layout) -> str | None:
    """The lengths' unit, if the row gives the columns' units."""
    stated = [UNITS.get(key(c)) for name, c in zip(layout.names, cells, strict=False) if is_length(name)]
    return stated[0] if len(stated) == 1 and not any(map(is_number, cells)) else None


def _with_tidy_names(draft: Draft, nodes: list[str]) -> Draft:
    """Make one node of spellings that look the same, and point out those that differ only in case."""
    tidy = {node: " ".join(node.replace("\u200b", "").split()) for node in nodes}
    if all(map(_WHOLE.fullmatch, nodes)):  # pandas writes 7 as 7.0 in a column that once had a gap
        tidy = {node: node.partition(".")[0] for node in nodes}
    if any(node != name for node, name in tidy.items()):
        draft = draft.renaming(tidy)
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
    notice = f"kept apart {counted(len(alike), 'pair')} of nodes whose names differ only in case"
    return draft.noting(f"{notice}: {listed(alike, 3)}") if alike else draft
