"""EPANET's input files for water networks. Pumps and valves are arcs of length zero."""

from collections import Counter

from discretize.errors import InputError
from discretize.network import Position
from lpgame._base.text import counted
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Collector, Draft, Line
from lpgame._networks.drafts.numbers import coordinate
from lpgame._networks.drafts.options import Options
from lpgame._networks.formats.records.fields import malformed, numbered_lines, quoted_fields

_UNITS = dict.fromkeys(("CFS", "GPM", "MGD", "IMGD", "AFD"), "ft") | dict.fromkeys(
    ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS", "SI"), "m"
)
# EPANET knows a section by its first four letters.
_LINKS = {"PIPE": "pipe", "PUMP": "pump", "VALV": "valve"}
_NODES = ("JUNC", "RESE", "TANK")
_USED = {*_LINKS, *_NODES, "COOR", "VERT", "OPTI", "BACK"}


def read(text: str, options: Options) -> Draft:
    found = Collector(options, "line")
    section, flow, degrees, closed = "", None, False, 0
    kinds: Counter[str] = Counter()
    places: dict[str, Position] = {}
    bends: dict[str, list[Position]] = {}
    for number, line in numbered_lines(text):
        if line[0] == "[":
            section = line[1:].lstrip()[:4].upper()
            if section == "END]":
                break
            if line.upper().startswith("[CONDUITS]"):
                raise InputError(
                    "this is a SWMM model, not EPANET; export its conduits as a table or a shapefile"
                )
        elif section not in _USED or not (fields := quoted_fields(line.partition(";")[0])):
            continue
        elif section in _LINKS:
            if len(fields) < 3 + (section == "PIPE"):
                raise malformed(
                    number,
                    line,
                    f"a {_LINKS[section]}: its ID, two nodes" + ", a length" * (section == "PIPE"),
                )
            found.add_arc(fields[1], fields[2], number, _link(section, fields))
            kinds[_LINKS[section]] += 1
            closed += section == "PIPE" and fields[-1].upper() == "CLOSED"
        elif section in _NODES:
            found.nodes[fields[0]] = {}
            limits.check_nodes(len(found.nodes))
        elif section == "COOR":
            places[fields[0]] = _point(fields, number, line)
        elif section == "VERT":
            bends.setdefault(fields[0], []).append(_point(fields, number, line))
        elif fields[0].upper().startswith(("UNIT", "FLOW_UNITS")) and len(fields) > 1:
            if section == "BACK":
                degrees = fields[1].upper() == "DEGREES"
            elif (flow := fields[1].upper()) not in _UNITS:
                raise malformed(number, line, f"a flow unit, one of {', '.join(_UNITS)}")
    if not found.places:
        raise InputError("the EPANET file has no [PIPES], so the network has no arcs")
    unit = _UNITS[flow or "GPM"]
    notices = [f"lengths of pipes in {unit}, since the flow unit is {flow or 'GPM by default'}"]
    if others := [counted(kinds[kind], kind) for kind in ("pump", "valve") if kinds[kind]]:
        notices.append(f"read {' and '.join(others)} with length zero")
    notices += [f"kept {counted(closed, 'closed pipe')}"] * bool(closed)
    draft = found.draft(plain=not options.length, unit=unit, lines=_lines(found, places, bends))
    draft.require_declared_nodes()
    on_globe = degrees and all(abs(x) <= 180 and abs(y) <= 90 for x, y in places.values())
    return draft.noting(
        *notices * (not options.length and not options.unit_lengths),
        nodes={node: {"pos": places[node]} if node in places else {} for node in found.nodes or places},
        graph={"crs": "EPSG:4326"} if on_globe else {},
    )


def _link(section: str, fields: list[str]) -> dict[str, str]:
    if section == "PIPE":
        return dict(zip(("name", "length", "diameter", "roughness"), (fields[0], *fields[3:6]), strict=False))
    return {"name": fields[0], "length": "0"}


def _point(fields: list[str], number: int, line: str) -> Position:
    x, y = map(coordinate, [*fields, "", ""][1:3])
    if x is None or y is None:
        raise malformed(number, line, "an ID and two coordinates")
    return x, y


def _lines(
    found: Collector, places: dict[str, Position], bends: dict[str, list[Position]]
) -> list[Line | None]:
    if not bends:
        return []
    return [
        (places[tail], *bends.pop(name), places[head])
        if name in bends and tail in places and head in places
        else None
        for name, tail, head in zip(
            found.columns["name"], map(str, found.tails), map(str, found.heads), strict=True
        )
    ]
