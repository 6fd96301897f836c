"""The graphs of the DIMACS challenges, and the PACE files that follow them."""

from discretize.errors import InputError
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft
from lpgame._networks.drafts.options import Options
from lpgame._networks.formats.records.fields import (
    compare_counts,
    malformed,
    numbered_lines,
    numbered_node,
    whole,
)

# What follows an arc's nodes, in the problems where that is not a length.
_VALUES = {"max": ("capacity",), "min": ("lower", "capacity", "cost"), "asn": ("cost",)}


def read(text: str, options: Options) -> Draft:
    found = Collector(options, "line")
    names: tuple[str, ...] = ("length",)
    nodes, stated, directed = None, None, None
    for number, line in numbered_lines(text):
        fields = line.split()
        kind = fields[0]
        if kind in ("a", "e") or kind.isdigit():
            values = fields if kind.isdigit() else fields[1:]
            if len(values) not in (2, 2 + len(names)):
                raise malformed(number, line, f"an arc: two nodes, {', '.join(names)}")
            tail, head = numbered_node(values[0], number, nodes), numbered_node(values[1], number, nodes)
            found.add_arc(tail, head, number, dict(zip(names, values[2:], strict=False)))
            directed = directed or kind == "a" or None
        elif kind == "p":
            if fields[1:2] == ["aux"]:
                raise InputError(
                    "this DIMACS file accompanies a graph and has no arcs; read the .gr file, and give a"
                    " .co file to it with --nodes FILE"
                )
            if stated is not None or len(fields) < 4:
                raise malformed(number, line, "the only problem line, as in 'p sp NODES ARCS'")
            nodes, stated = (whole(field, number, "a count") for field in fields[2:4])
            limits.check_arcs(stated)
            names = _VALUES.get(fields[1].lower(), names)
        elif kind[0] not in "c%#" and kind not in ("n", "d", "v", "x"):
            raise malformed(number, line, "a DIMACS line, which starts with c, p, a, e or n")
    count = len(found.places)
    # Some colouring instances count each edge from both of its ends.
    doubled = stated == 2 * count and not directed
    notices = (
        [f"read {count:,} edges, half of the stated count"]
        if doubled
        else compare_counts(stated, count, "arcs")
    )
    return found.draft(directed=directed, plain=names == ("length",)).noting(*notices)
