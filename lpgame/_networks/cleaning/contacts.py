"""Giving lines a shared vertex where they cross or nearly meet."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import shapely

from discretize.network import Floats, Ints, Position
from lpgame._networks.cleaning.measuring import EARTH_RADIUS
from lpgame._networks.drafts import limits
from lpgame._networks.drafts.draft import Line, without_repeats

_METRES_PER_DEGREE = math.radians(EARTH_RADIUS)
_ROUNDING = 1e-13  # Points this near, relative to the largest coordinate, are one point.
_BATCH = 200


class _Segments:
    """The straight pieces of some lines, indexed, and the vertices to be added to them."""

    def __init__(self, lines: list[Line]) -> None:
        self.lines = lines
        self.pairs = [pair for line in lines for pair in pairwise(line)]
        self.line_of = [row for row, line in enumerate(lines) for _ in line[1:]]
        self.corners: Floats = np.array(self.pairs, float).reshape(-1, 2, 2)
        self.shapes = shapely.linestrings(self.corners)
        self.tree = shapely.STRtree(self.shapes)
        self.added: dict[int, set[Position]] = defaultdict(set)

    def add(self, segment: int, point: Position) -> None:
        if point not in self.pairs[segment]:
            self.added[segment].add(point)

    def rebuilt(self) -> list[Line]:
        lines = [list(line[:1]) for line in self.lines]
        for segment, (start, stop) in enumerate(self.pairs):
            inner = sorted((math.dist(start, point), point) for point in self.added.get(segment, ()))
            lines[self.line_of[segment]] += [*(point for _, point in inner), stop]
        return list(map(tuple, lines))


def crossed(lines: list[Line]) -> tuple[list[Line], int]:
    """The lines with a vertex wherever they cross or touch, and the number of such places."""
    segments = _Segments(lines)
    if not segments.pairs:
        return lines, 0
    tolerance = _ROUNDING * float(np.abs(segments.corners).max())
    known: dict[tuple[int, int], Position] = {}
    for first, second in _near_pairs(segments, tolerance):
        apart = np.ones(len(first), bool)
        for own, other in ((first, second), (second, first)):
            for end in (0, 1):
                points = segments.corners[own, end]
                touches = shapely.dwithin(shapely.points(points), segments.shapes[other], tolerance)
                apart &= ~touches
                touches &= (points[:, None] != segments.corners[other]).any(axis=2).all(axis=1)
                for segment, (x, y) in zip(other[touches].tolist(), points[touches].tolist(), strict=True):
                    segments.add(segment, (x, y))
        first, second = first[apart], second[apart]
        points, pairs = shapely.get_coordinates(
            shapely.intersection(segments.shapes[first], segments.shapes[second]), return_index=True
        )
        for (x, y), pair in zip(points.tolist(), pairs.tolist(), strict=True):
            point = _same_point(known, (x, y), tolerance)
            segments.add(int(first[pair]), point)
            segments.add(int(second[pair]), point)
        limits.check_arcs(2 * len(known))
    return segments.rebuilt(), len(set().union(*segments.added.values()))


def _near_pairs(segments: _Segments, tolerance: float) -> Iterator[tuple[Ints, Ints]]:
    contacts = 0
    for start in range(0, len(segments.pairs), _BATCH):
        first, second = segments.tree.query(segments.shapes[start : start + _BATCH], "dwithin", tolerance)
        once = first + start < second
        contacts += int(once.sum())
        limits.check_contacts(contacts)
        yield first[once] + start, second[once]


def _same_point(known: dict[tuple[int, int], Position], point: Position, tolerance: float) -> Position:
    """One position for the crossings of three or more lines, which rounding spreads."""
    i, j = round(point[0] / tolerance), round(point[1] / tolerance)
    for cell in ((i + di, j + dj) for di in (0, -1, 1) for dj in (0, -1, 1)):
        if cell in known:
            return known[cell]
    return known.setdefault((i, j), point)


def snapped(lines: list[Line], distance: float, degrees: float) -> tuple[list[Line], int]:
    """The lines with near ends brought together and loose ends moved onto a near line, and how many moved.

    `degrees` is the size of the coordinates' unit of angle, or 0 on a plane.
    """
    reach = distance / (_METRES_PER_DEGREE * degrees) if degrees else distance
    gathered = _gathered_ends(lines, reach, degrees)
    lines = _moved(lines, gathered)
    segments = _Segments(lines)
    uses = Counter(point for line in set(map(_either_way, lines)) if len(line) > 1 for point in line)
    landed: dict[Position, Position] = {}
    for line in lines:
        for path in (line, line[::-1]) if len(line) > 1 else ():
            if uses[path[0]] == 1 and path[0] not in landed:
                squeeze = _squeeze(path[0], degrees)
                if found := _landing(segments, path, reach, squeeze):
                    landed[path[0]] = found[0]
                    for segment in found[1]:
                        segments.add(segment, found[0])
    return _moved(segments.rebuilt(), landed), len(gathered) + len(landed)


def _either_way(line: Line) -> Line:
    return min(line, line[::-1])


def _squeeze(point: Position, degrees: float) -> float:
    """The length of a step in x, relative to the same step in y."""
    return max(math.cos(math.radians(point[1] * degrees)), 1e-6) if degrees else 1.0


def _distance(a: Position, b: Position, squeeze: float) -> float:
    return math.hypot((a[0] - b[0]) * squeeze, a[1] - b[1])


def _moved(lines: list[Line], targets: dict[Position, Position]) -> list[Line]:
    return [without_repeats(tuple([targets.get(point, point) for point in line])) for line in lines]


def _gathered_ends(lines: list[Line], reach: float, degrees: float) -> dict[Position, Position]:
    """Where ends move to. The busiest stay put, and no end follows a chain further than `reach`."""
    uses = Counter(point for line in lines if len(line) > 1 for point in (line[0], line[-1]))
    ends = [point for point, _ in uses.most_common()]
    points = shapely.points(np.array(ends, float).reshape(-1, 2))
    tree = shapely.STRtree(points)
    targets: dict[Position, Position] = {}
    for index, end in enumerate(ends):
        if end not in targets:
            squeeze = _squeeze(end, degrees)
            for other in tree.query(points[index], "dwithin", reach / squeeze).tolist():
                if other > index and _distance(end, ends[other], squeeze) <= reach:
                    targets.setdefault(ends[other], end)
    return targets


def _landing(
    segments: _Segments, path: Line, reach: float, squeeze: float
) -> tuple[Position, list[int]] | None:
    """The nearest point of another line to the start of `path`, and the segments that it lies on."""
    end = path[0]
    # The line's own first stretch is near by nature, and so is whatever already joins that stretch.
    own, walked = {end}, 0.0
    for before, point in pairwise(path):
        walked += _distance(before, point, squeeze)
        if walked > 2 * reach:
            break
        own.add(point)
    feet = []
    for segment in segments.tree.query(shapely.Point(end), "dwithin", reach / squeeze).tolist():
        a, b = sorted(segments.pairs[segment])
        if a in own or b in own:
            continue
        dx, dy = (b[0] - a[0]) * squeeze, b[1] - a[1]
        along = ((end[0] - a[0]) * squeeze * dx + (end[1] - a[1]) * dy) / (dx * dx + dy * dy or 1.0)
        inner = a[0] + along * (b[0] - a[0]), a[1] + along * dy
        foot = a if along <= 1e-9 else b if along >= 1 - 1e-9 else inner
        feet.append((_distance(end, foot, squeeze), foot, segment))
    if not feet or min(feet)[0] > reach:
        return None
    nearest = min(feet)[1]
    return nearest, [segment for _, foot, segment in feet if foot == nearest]
