"""TNTP road networks, as in the Transportation Networks for Research collection."""

import re
from collections.abc import Sequence

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft
from lpgame._networks.drafts.options import Options
from lpgame._networks.drafts.vocabulary import UNITS, end_columns, is_length, key, listed
from lpgame._networks.formats.records.fields import compare_counts, malformed, numbered_lines, whole

_COLUMNS = (
    "init_node",
    "term_node",
    "capacity",
    "length",
    "free_flow_time",
    "b",
    "power",
    "speed",
    "toll",
    "link_type",
)
_TAG = re.compile(r"<([^>]*)>\s*(.*)")
_UNIT = re.compile(r"length[ _]*[(\[]?\s*([a-z]+)", re.IGNORECASE)


def read(text: str, options: Options) -> Draft:
    found = Collector(options, "line")
    stated, unit = None, None
    names: Sequence[str] = _COLUMNS
    kept: list[tuple[int, list[str | None]]] = []
    for number, line in numbered_lines(text):
        if tag := line[0] == "<" and _TAG.match(line):
            if key(tag[1]) == "numberoflinks":
                stated = whole((tag[2].split() or [""])[0], number, "the number of links")
                limits.check_arcs(stated)
            unit = unit or _unit(tag[2])
        elif line[0] in "~#" or not (found.places or line[0].isdigit()):
            if line.lower().startswith("origin") and not found.places:
                raise InputError(
                    "this TNTP file holds trips; the network is in the one whose name ends in _net"
                )
            if not found.places:
                names, unit = _header(line, number) or names, _unit(line) or unit
        elif fields := line.partition("~")[0].replace(";", " ").split():
            if not found.places:
                found.examples = dict(zip(names[2:], fields[2:], strict=False))
                kept = [(c, found.columns.setdefault(x, [])) for c, x in enumerate(names) if found.keeps(x)]
                width = min(len(fields), len(names))
            # With a field left out, another would be taken for the length.
            if len(fields) < max(min(width, 5), 2):
                raise malformed(number, line, f"a link: {listed(names[:5])}")
            found.add_arc(whole(fields[0], number), whole(fields[1], number), number, {})
            for column, values in kept:
                values.append(fields[column] if column < len(fields) else None)
    notices = compare_counts(stated, len(found.places), "links")
    return found.draft(directed=True, opposite_rule="mean", unit=unit).noting(*notices)


def _unit(header: str) -> str | None:
    return next(filter(None, (UNITS.get(word.lower()) for word in _UNIT.findall(header))), None)


def _header(line: str, number: int) -> Sequence[str] | None:
    """The names in a comment that heads the columns, where they depart from the standard order."""
    line = line.lstrip("~# \t").rstrip("; \t")
    names = [name.strip() for name in line.split("\t" if "\t" in line else None) if name.strip()]
    if end_columns(names[:2]) != [(0, 1)] or len(names) < 3:
        return None
    limits.check_attributes(len(names))
    lengths = [column for column, name in enumerate(names) if is_length(name)]
    if not lengths and {"volume", "flow"} & set(map(key, names)):
        raise InputError("this TNTP file holds flows; the network is in the one whose name ends in _net")
    if lengths[:1] == [3] and key(names[2]).startswith("cap"):
        return [*_COLUMNS, *(name for name in names[len(_COLUMNS) :] if name not in _COLUMNS)]
    if len(set(names)) < len(names):
        raise malformed(number, line, "a different name for each column")
    return names
