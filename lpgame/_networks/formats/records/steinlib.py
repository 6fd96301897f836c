"""SteinLib's STP format. Only the sections Graph and Coordinates describe the network."""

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


def read(text: str, options: Options) -> Draft:
    found = Collector(options, "line")
    section, graphs = None, 0
    counts: dict[str, int] = {}
    for number, line in numbered_lines(text):
        kind, *values = line.partition("#")[0].lower().split() or [""]
        if kind in ("section", "end", "eof"):
            section = values[0] if kind == "section" and values else None
            graphs += section == "graph"
            if graphs > 1:
                raise InputError(f"a second graph starts at line {number}; give one graph a file")
        elif section == "graph" and kind in ("e", "a", "aa"):
            if len(values) < 2:
                raise malformed(number, line, "an edge, as in 'E 1 2 30'")
            tail, head = (numbered_node(field, number, counts.get("nodes")) for field in values[:2])
            length = values[2] if len(values) > 2 else None
            found.add_arc(tail, head, number, {"length": length, "directed": kind != "e" or None})
        elif section == "graph" and kind in ("nodes", "edges", "arcs"):
            counts[kind] = whole(values[0] if values else "", number, "a count")
            (limits.check_nodes if kind == "nodes" else limits.check_arcs)(counts[kind])
        elif section == "graph" and kind[:1].isdigit():
            raise malformed(number, line, "an edge, as in 'E 1 2 30'")
        elif section == "coordinates" and kind in ("dd", "ddd") and len(values) > 2:
            found.add_node(whole(values[0], number), {"graphics": values[1:3]})
    if not graphs:
        raise InputError("the SteinLib file has no SECTION Graph")
    stated = [counts[name] for name in ("edges", "arcs") if name in counts]
    notices = compare_counts(sum(stated) if stated else None, len(found.places), "edges")
    return found.draft(plain=True).noting(*notices)
