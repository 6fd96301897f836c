"""Theorem 1 on a polygon: uniform traps, and the attacker who takes r of m parts of equal area."""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
import shapely
from scipy.optimize import brentq
from shapely import Geometry

from discretize.errors import InputError
from discretize.network import Floats, Position
from validation.paper import uniform

AREA_TOLERANCE = 1e-7


@dataclass(frozen=True)
class PolygonDefender:
    """Independent uniform traps on a polygon, which concede exactly `euclidean_value`.

    Attributes
    ----------
    polygon : shapely.Geometry
        The space of the game.
    traps : int
        The number of traps, k.

    References
    ----------
    Lidbetter and Lin, Theorem 1.
    """

    polygon: Geometry
    traps: int

    def sample(self, rng: random.Random) -> tuple[Position, ...]:
        """Draw an (x, y) for each trap. No draw is rejected, so a thin polygon costs no more."""
        corners, running_area = self._triangles
        points = []
        for a, b, c in corners[rng.choices(range(len(corners)), cum_weights=running_area, k=self.traps)]:
            u, v = sorted((rng.random(), rng.random()))
            x, y = a + u * (b - a) + (v - u) * (c - a)
            points.append((float(x), float(y)))
        return tuple(points)

    def payoff(self, attack: Geometry) -> float:
        """What an attack earns, on the scale of total area 1. Only its part within the polygon counts."""
        share = min(1.0, float(shapely.intersection(attack, self.polygon).area / self.polygon.area))
        return share * (1 - share) ** self.traps

    @cached_property
    def _triangles(self) -> tuple[Floats, list[float]]:
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(self.polygon))
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        return corners, np.cumsum(shapely.area(triangles)).tolist()


@dataclass(frozen=True)
class PolygonAttacker:
    """An attacker who takes r of a polygon's m parts of equal area, drawn uniformly.

    Attributes
    ----------
    parts : tuple of shapely.Geometry
        The m parts. A point on a border belongs to the first part there.
    taken : int
        The number of parts in an attack, r.

    References
    ----------
    Lidbetter and Lin, Theorem 1.
    """

    parts: tuple[Geometry, ...]
    taken: int

    def choose(self, rng: random.Random) -> list[int]:
        """Draw the indices of the parts to take."""
        return sorted(rng.sample(range(len(self.parts)), self.taken))

    def sample(self, rng: random.Random) -> Geometry:
        """Draw an attack."""
        return shapely.union_all([self.parts[index] for index in self.choose(rng)])

    def guarantee(self, traps: int) -> Fraction:
        """The least that it earns against this many traps, on the scale of total area 1."""
        return uniform.parts_guarantee(traps, len(self.parts), self.taken)

    def payoff(self, traps: Iterable[Position]) -> float:
        """What it earns against traps at these points, from the parts' measured areas."""
        covering = (np.flatnonzero(shapely.intersects_xy(self.parts, x, y)) for x, y in traps)
        spoiled = {int(indices[0]) for indices in covering if len(indices)}
        shares = area_shares(self.parts)
        free = len(shares) - len(spoiled)
        if free < self.taken:
            return 0.0
        survival = math.comb(free, self.taken) / math.comb(len(shares), self.taken)
        return survival * self.taken * float(np.delete(shares, list(spoiled)).mean())


def area_shares(parts: Sequence[Geometry]) -> Floats:
    areas: Floats = shapely.area(parts)
    return areas / areas.sum()


def polygons_in(geometry: Geometry) -> list[Geometry]:
    """The polygons of a geometry, however it nests them."""
    found, waiting = [], [geometry]
    while waiting:
        piece = waiting.pop()
        if hasattr(piece, "geoms"):
            waiting += shapely.get_parts(piece).tolist()[::-1]
        elif piece.geom_type == "Polygon" and not piece.is_empty:
            found.append(piece)
    return found


def equal_parts(polygon: Geometry, count: int) -> tuple[Geometry, ...]:
    """Cut a valid polygon into parts of equal area, across the longer side. A part may be in pieces."""
    parts = []
    waiting = [(polygon, count)]
    while waiting:
        piece, wanted = waiting.pop()
        if wanted == 1 or piece.is_empty:
            parts.append(piece)
            continue
        first, second = _cut(piece, wanted // 2 / wanted)
        waiting += [(second, wanted - wanted // 2), (first, wanted // 2)]
    if np.abs(shapely.area(parts) / polygon.area * count - 1).max() > AREA_TOLERANCE:
        raise InputError(
            f"the polygon is too small beside its coordinates to cut into {count:,} equal parts;"
            " move it nearer the origin, or ask for fewer parts"
        )
    return tuple(parts)


def _cut(piece: Geometry, share: float) -> tuple[Geometry, Geometry]:
    """The two sides of the line, parallel to an axis, that has `share` of the area before it."""
    low, high = np.reshape(piece.bounds, (2, 2))
    size = high - low
    axis = int(size.argmax())
    rings = shapely.get_rings(shapely.orient_polygons(polygons_in(piece)))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    x, y = ((points - low) / size).T[[axis, 1 - axis]]
    edge = ring[:-1] == ring[1:]
    left, right, rise = np.minimum(x[:-1], x[1:])[edge], np.maximum(x[:-1], x[1:])[edge], np.diff(y)[edge]
    width = np.where(right > left, right - left, 1.0)

    def area_before(cut: float) -> float:
        """By Green's theorem it is the integral of min(x, cut) dy around the boundary, up to sign."""
        stop = np.clip(cut, left, right)
        before = np.where(cut >= right, 1.0, (stop - left) / width)
        return float(rise @ (before * (left + stop) / 2 + (1 - before) * cut)) if cut else 0.0

    target = share * area_before(1.0)
    at = low[axis] + size[axis] * brentq(lambda cut: area_before(cut) - target, 0, 1, xtol=1e-16, disp=False)
    first, second = (np.concatenate([low - size, high + size]) for _ in range(2))
    first[2 + axis] = second[axis] = at
    return _within(piece, first), _within(piece, second)


def _within(piece: Geometry, box: Floats) -> Geometry:
    polygons = polygons_in(shapely.intersection(piece, shapely.box(*box)))
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
