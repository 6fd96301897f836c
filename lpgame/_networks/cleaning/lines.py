"""Turning drawn lines into arcs between nodes."""

from collections import Counter
from collections.abc import Hashable
from itertools import count

from discretize.errors import InputError
from discretize.network import Position
from lpgame._base.text import counted
from lpgame._networks.cleaning.named_ends import by_names
from lpgame._networks.cleaning.positions import Placed
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Draft, Line, without_repeats

_LARGEST = 1e100  # Products of three coordinates must not overflow.


def join_lines(draft: Placed) -> Placed:
    """Make arcs of the lines: between the nodes that they name, or else between shared vertices."""
    options, ends = draft.options, ",".join(draft.end_names)
    if not ends or options.crossings or options.snap is not None:
        return _by_vertices(draft)
    if None in draft.tails:
        unnamed = f"{draft.describe(draft.tails.index(None))} does not name both of its ends"
        return _by_vertices(
            draft.noting(*[f"{unnamed}, so lines join at shared vertices"] * bool(options.ends))
        )
    if _names_match_vertices(draft):
        return _by_vertices(draft)
    if named := by_names(draft):
        return named.noting(
            f"joined lines at the nodes that they name in {ends}; --snap 0 joins them at every shared vertex"
        )
    way = (
        "some lines are in several pieces"
        if options.ends
        else f"--ends {ends} joins them by these names instead"
    )
    return _by_vertices(
        draft.noting(f"joined lines at shared vertices, as {ends} disagree with the drawing; {way}")
    )


def _names_match_vertices(draft: Placed) -> bool:
    """Whether joining by names and by vertices come to the same."""
    lines = [without_repeats(line or ()) for line in draft.lines]
    if len(set(draft.places)) < len(lines) or min(map(len, lines)) < 2:
        return False
    claims = {(line[0], x) for line, x in zip(lines, draft.tails, strict=True)}
    claims |= {(line[-1], x) for line, x in zip(lines, draft.heads, strict=True)}
    if not len(claims) == len(dict(claims)) == len({name for _, name in claims}):
        return False
    nodes = _junctions(lines)
    return all(nodes.isdisjoint(line[1:-1]) for line in lines)


def _by_vertices(draft: Placed) -> Placed:
    """Cut the draft's lines into arcs at their shared vertices, and name the nodes."""
    lines = [without_repeats(line or ()) for line in draft.lines]
    if draft.options.snap or draft.options.crossings:
        from lpgame._networks.cleaning.contacts import crossed, snapped

        if any(abs(x) + abs(y) > _LARGEST for line in lines for x, y in line):
            raise InputError(f"coordinates beyond {_LARGEST:g} are too large for --crossings and --snap")
        if draft.options.snap:
            lines, moved = snapped(lines, draft.options.snap, draft.system.degrees * draft.system.geographic)
            draft = draft.noting(f"snapped {counted(moved, 'line end')} by up to {draft.options.snap:g}")
        if draft.options.crossings:
            lines, added = crossed(lines)
            draft = draft.noting(f"joined lines at {counted(added, 'crossing')}")
    if draft.system.geographic:
        lines = _across_date_line(lines)
    if points := sum(len(line) < 2 for line in lines):
        draft = draft.noting(f"dropped {counted(points, 'line')} with no extent")
    if points == len(lines):
        raise InputError("every line is a single point, so the network has no arcs")
    names = _node_names(draft, lines)
    nodes = _junctions(lines) | draft.landmarks.keys()
    rows, pieces = [], []
    for row, line in enumerate(lines):
        start = 0
        for stop in range(1, len(line)):
            if line[stop] in nodes:
                rows.append(row)
                pieces.append(line[start : stop + 1])
                start = stop
    limits.check_arcs(len(pieces))
    taken = set(map(str, names.values()))
    fresh = (name for number in count(1) if (name := f"n{number}") not in taken)
    ends = [point for piece in pieces for point in (piece[0], piece[-1])]
    names |= {point: next(fresh) for point in dict.fromkeys(ends) if point not in names}
    tails, heads = ([names[point] for point in ends[side::2]] for side in (0, 1))
    draft = draft.taking(rows, pieces).noting(tails=tails, heads=heads, positions={names[p]: p for p in ends})
    if astray := sum(draft.positions.get(names[point]) != point for point in draft.landmarks):
        draft = draft.noting(f"ignored {counted(astray, 'named point')} not on a vertex of any line")
    if len(set(draft.places)) < len(pieces):
        sizes = draft.system.measure(pieces)
        whole: dict[int, float] = {}
        for place, size in zip(draft.places, sizes, strict=True):
            whole[place] = whole.get(place, 0.0) + size
        shares = [size / (whole[place] or 1.0) for place, size in zip(draft.places, sizes, strict=True)]
        draft = draft.noting(
            f"cut {counted(len(whole), 'feature')} into {counted(len(pieces), 'arc')}", shares=shares
        )
    return draft


def _across_date_line(lines: list[Line]) -> list[Line]:
    """GeoJSON cuts a line at the 180th meridian, and writes the cut once as 180 and once as -180."""
    cuts = {point[1] for line in lines for point in (line[0], line[-1]) if point[0] == 180}
    if not cuts:
        return lines
    return [
        without_repeats(tuple((180.0 if x == -180 and y in cuts else x, y) for x, y in line))
        for line in lines
    ]


def _junctions(lines: list[Line]) -> set[Position]:
    """The lines' ends and the vertices where they part. Lines that run together have no junction there."""
    nodes = {point for line in lines if len(line) > 1 for point in (line[0], line[-1])}
    neighbours: dict[Position, tuple[Position, Position]] = {}
    for line in lines:
        for before, point, after in zip(line, line[1:], line[2:], strict=False):
            pair = (before, after) if before < after else (after, before)
            if before == after or neighbours.setdefault(point, pair) != pair:
                nodes.add(point)
    return nodes


def _node_names(draft: Draft, lines: list[Line]) -> dict[Position, Hashable]:
    """Names from named points, and from the features' own end nodes where those agree with the drawing."""
    parts = Counter(draft.places)
    claims = {
        (point, name)
        for row, line in enumerate(lines)
        if draft.tails[row] is not None and parts[draft.places[row]] == 1 and len(line) > 1
        for point, name in ((line[0], draft.tails[row]), (line[-1], draft.heads[row]))
    }
    names: dict[Position, Hashable] = dict(claims)
    if not len(claims) == len(names) == len(set(map(str, names.values()))):
        names = {}
    names |= draft.landmarks
    uses = Counter(map(str, names.values()))
    return {
        point: name if uses[str(name)] == 1 else f"{name} ({point[0]!r}, {point[1]!r})"
        for point, name in names.items()
    }
