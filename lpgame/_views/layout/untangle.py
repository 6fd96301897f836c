"""Remove crossings from a small diagram, by turning and shrinking the branches that cause them."""

import numpy as np
import shapely

from discretize.network import Ints
from lpgame._views.layout.curves import Points
from lpgame._views.layout.daylight import Hinge
from lpgame._views.layout.tuning import FANS

_TURNS = np.radians([0, 15, -15, 30, -30, 50, -50, 75, -75, 105, -105, 140, -140, 180])
_SCALES = np.array([1, 0.7, 0.5])
# Each move as a complex factor, with its price in crossings. Keeping to scale is worth most of one.
_MOVES = np.outer(_SCALES, np.exp(1j * _TURNS)).ravel()
_PRICES = np.add.outer(1.5 * (1 - _SCALES), 0.05 * np.abs(_TURNS)).ravel()
_MARGIN = np.exp(1j * np.radians([-4, 0, 4]))


def untangle(vertices: Points, bounds: Ints, hinges: list[Hinge]) -> bool:
    """Move the vertices in place, and return whether any moved. The arguments are as for `open_out`."""
    if len(bounds) > FANS.most_to_untangle:
        return False
    line_of = np.repeat(np.arange(len(bounds) - 1), np.diff(bounds))
    moved = False
    for _ in range(FANS.untangle_passes):
        for line, end, spans in reversed(hinges):
            for first, stop in spans:
                pivot = vertices[bounds[line + end] - end]
                branch = slice(bounds[first], bounds[stop])
                move = _best_move(_trimmed(vertices, bounds) - pivot, line_of, branch)
                if move != 1:
                    vertices[branch] = pivot + (vertices[branch] - pivot) * move
                    moved = True
    return moved


def _best_move(seen: Points, line_of: Ints, branch: slice) -> complex:
    """The factor to apply to a branch that hinges on 0."""
    others = shapely.STRtree(_lines(np.delete(seen, branch), np.delete(line_of, branch)))

    def crossings(move: complex) -> int:
        return int(others.query(_lines(seen[branch] * move, line_of[branch]), "intersects").shape[1])

    best, least = 1 + 0j, float(crossings(1))
    for index in _PRICES.argsort()[1:]:
        cost = _PRICES[index]
        for margin in _MARGIN:
            if cost < least:
                cost += crossings(_MOVES[index] * margin) / len(_MARGIN)
        if cost < least:
            best, least = _MOVES[index], cost
    return best


def _trimmed(vertices: Points, bounds: Ints) -> Points:
    """The lines drawn back a little from their ends, so that meeting at a node is no crossing."""
    trimmed = vertices.copy()
    for ends, inward in ((bounds[:-1], 1), (bounds[1:] - 1, -1)):
        trimmed[ends] += 0.01 * (vertices[ends + inward] - vertices[ends])
    return trimmed


def _lines(points: Points, line_of: Ints) -> np.ndarray:
    numbers = np.cumsum(np.diff(line_of, prepend=line_of[:1]) > 0)
    lines: np.ndarray = (
        shapely.linestrings(points.real, points.imag, indices=numbers) if len(points) else np.array([])
    )
    return lines
