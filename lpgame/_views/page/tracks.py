"""Coordinates along an arc, as a table from which a script can interpolate them.

A browser knows neither geodesics nor the network's coordinate system. So each step of the arc's line becomes
straight or cubic pieces, which are halved until they agree with `position_along` and `on_globe`.
"""

import math
from collections.abc import Iterator
from itertools import accumulate, pairwise

from discretize.network import Position
from lpgame._views.geography import is_geographic, on_globe, position_along, step_lengths

# A share of the arc, x and y, and then the longitude and latitude if they are known.
_Row = list[float]
_DEGREES = 5e-8  # About half a centimetre.
_MOST_HALVINGS = 24  # Only a line through a pole needs them all.


def located(position: Position, crs: str | None) -> list[float]:
    return [*position, *(on_globe(position, crs) or ())]


def track(line: tuple[Position, ...], crs: str | None) -> list[list[_Row]]:
    """The pieces of a line, in order. Each has the two or four rows that its polynomials pass through."""
    ends = [0.0, *accumulate(step_lengths(line, crs))]
    if not 0 < ends[-1] < math.inf:
        return [[[1.0, *located(line[0], crs)]]]
    steps = zip(pairwise(line), pairwise(end / ends[-1] for end in ends), strict=True)
    return [piece for step, (low, high) in steps if low < high for piece in _pieces(step, low, high, crs)]


def _pieces(
    step: tuple[Position, Position], low: float, high: float, crs: str | None
) -> Iterator[list[_Row]]:
    longitudes = (1, 3) if is_geographic(crs) else (3,)

    def rows(start: float, end: float, count: int) -> list[_Row]:
        parts = [start + (end - start) * i / (count - 1) for i in range(count)]
        found = [[low + t * (high - low), *located(position_along(step, t, crs), crs)] for t in parts]
        width = min(map(len, found))
        for before, row in pairwise(found):
            for column in (column for column in longitudes if column < width):
                row[column] += 360 * round((before[column] - row[column]) / 360)
        return [row[:width] for row in found]

    first, middle, last = rows(0, 1, 3)
    if _fits(middle, [first, last], [1 / 2, 1 / 2]):
        yield [first, last]
        return
    waiting = [(0.0, 1.0)]
    while waiting:
        start, end = waiting.pop()
        seven = rows(start, end, 7)
        # A cubic through four even knots is furthest out in its outer thirds.
        knots, weights = seven[::2], [5 / 16, 15 / 16, -5 / 16, 1 / 16]
        close = _fits(seven[1], knots, weights) and _fits(seven[5], knots[::-1], weights)
        if close or end - start <= 2**-_MOST_HALVINGS:
            yield knots
        else:
            waiting += [((start + end) / 2, end), (start, (start + end) / 2)]


def _fits(row: _Row, knots: list[_Row], weights: list[float]) -> bool:
    """Whether these weights of the knots give the row's longitude and latitude."""
    return all(
        abs(row[column] - sum(w * knot[column] for w, knot in zip(weights, knots, strict=True))) <= _DEGREES
        for column in range(3, len(row))
    )
