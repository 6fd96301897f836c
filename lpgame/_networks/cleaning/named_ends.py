"""Lines whose features name their own nodes."""

import math
import statistics
from collections import Counter, deque
from collections.abc import Hashable, Sequence
from itertools import groupby

from discretize.network import Position
from lpgame._networks.cleaning.positions import Placed
from lpgame._networks.drafts.draft import Line

_SAME_PLACE = 0.02  # Ends with one name may lie this far apart, as a share of a typical line's span.
_STACKED = 0.1  # The share of junctions at which different nodes may lie on top of one another.


def by_names(draft: Placed) -> Placed | None:
    """One arc for each feature, between the nodes that it names.

    None if the names and the drawing disagree, unless the user has chosen these ends.
    """
    rows, lines = [], []
    for _, group in groupby(range(len(draft)), draft.places.__getitem__):
        parts = list(group)
        line = _chained([draft.lines[row] or () for row in parts])
        if line is None:
            return None
        rows.append(parts[0])
        lines.append(line)
    ends = [(draft.tails[row], draft.heads[row]) for row in rows]
    oriented = _oriented(lines, ends)
    if not draft.options.ends and (oriented is None or _is_stacked(oriented, ends)):
        return None
    lines = oriented or lines
    positions: dict[Hashable, Position] = {}
    for line, (tail, head) in zip(lines, ends, strict=True):
        positions.setdefault(tail, line[0])
        positions.setdefault(head, line[-1])
    return draft.taking(rows, lines).noting(positions=positions)


def _chained(parts: list[Line]) -> Line | None:
    """The parts of a feature as one line, if each goes on from an end of those before it."""
    if len(parts) == 1:
        return parts[0]
    points = deque(parts[0])
    for part in parts[1:]:
        if points[-1] in (part[0], part[-1]):
            points.extend(part[1:] if part[0] == points[-1] else part[-2::-1])
        elif points[0] in (part[0], part[-1]):
            points.extendleft(part[1:] if part[0] == points[0] else part[-2::-1])
        else:
            return None
    return tuple(points)


def _oriented(lines: list[Line], ends: Sequence[tuple[Hashable, Hashable]]) -> list[Line] | None:
    """The lines from tail to head, if that puts each name in one place. Some are drawn in reverse."""
    near = _SAME_PLACE * statistics.median(math.dist(line[0], line[-1]) for line in lines)
    possible: dict[Hashable, list[Position]] = {}
    for line, nodes in zip(lines, ends, strict=True):
        a, b = line[0], line[-1]
        for node in nodes:
            places = possible.get(node)
            possible[node] = (
                [a, b]
                if places is None
                else [p for p in places if math.dist(p, a) <= near or math.dist(p, b) <= near]
            )
    oriented = []
    for line, (tail, head) in zip(lines, ends, strict=True):
        for way in (line, line[::-1]):
            starts = [p for p in possible[tail] if math.dist(p, way[0]) <= near]
            stops = [p for p in possible[head] if math.dist(p, way[-1]) <= near]
            if starts and stops:
                possible[tail], possible[head] = starts, stops
                oriented.append(way)
                break
        else:
            return None
    return oriented


def _is_stacked(lines: list[Line], ends: Sequence[tuple[Hashable, Hashable]]) -> bool:
    """Whether lines that meet often call the place by different names, as with house numbers or mileposts."""
    names: dict[Position, Hashable] = {}
    uses: Counter[Position] = Counter()
    stacked, linked = set(), set()
    for line, nodes in zip(lines, ends, strict=True):
        if line[0] == line[-1] and nodes[0] != nodes[1]:  # a valve or a lift
            linked.add(line[0])
        for point, node in zip((line[0], line[-1]), nodes, strict=True):
            uses[point] += 1
            if names.setdefault(point, node) != node:
                stacked.add(point)
    return len(stacked - linked) > _STACKED * sum(count > 1 for count in uses.values())
