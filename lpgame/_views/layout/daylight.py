"""Swing the branches of a diagram about their hinges, so that the free angles between them are even.

A branch moves only into an angle that is empty as far as it reaches, so no crossing is made.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from discretize.network import Ints
from lpgame._views.layout.curves import Points
from lpgame._views.layout.tuning import FANS


class Hinge(NamedTuple):
    """The tail (`end` 0) or head (1) of line `line`. Each of `spans` is the range of a branch's lines."""

    line: int
    end: int
    spans: list[tuple[int, int]]


def open_out(vertices: Points, bounds: Ints, hinges: list[Hinge]) -> None:
    """Move the vertices in place. Line i runs through `vertices[bounds[i]:bounds[i + 1]]`."""
    starts_segment = np.ones(len(vertices) - 1, dtype=bool)
    starts_segment[bounds[1:-1] - 1] = False
    segments = np.flatnonzero(starts_segment)
    half_lengths = np.abs(vertices[segments + 1] - vertices[segments]) / 2
    scene = _Scene(vertices, segments, half_lengths)
    for _ in range(min(FANS.swing_passes, FANS.swing_work // max(1, len(hinges) * len(vertices)))):
        for line, end, spans in hinges:
            pivot = complex(vertices[bounds[line + end] - end])
            branches = [slice(bounds[first], bounds[stop]) for first, stop in spans]
            if not scene.swing(pivot, branches) and 1 < len(branches) <= FANS.most_to_swing_singly:
                for branch in branches:
                    scene.swing(pivot, [branch])


class _Shadow(NamedTuple):
    """The directions that a branch takes up as seen from its hinge, and how far it reaches."""

    start: float
    width: float
    reach: float


class _Scene(NamedTuple):
    vertices: Points
    segments: Ints
    half_lengths: np.ndarray

    def swing(self, pivot: complex, branches: list[slice]) -> bool:
        """Spread consecutive branches, which are listed clockwise, if some free angle holds them all."""
        shadows = [_shadow(self.vertices[branch] - pivot) for branch in branches]
        needed = sum(shadow.width for shadow in shadows)
        moving = slice(branches[0].start, branches[-1].stop)
        gap = self._free_angle(pivot, moving, FANS.clearance * max(shadow.reach for shadow in shadows))
        if gap is None:
            return True
        start, width = gap
        spare = width - needed
        if spare <= 0:
            return False
        if len(branches) == 1:
            before = (shadows[0].start - start) % math.tau
            if min(before, spare - before) >= min(spare / 4, FANS.widest_step / 2):
                return True  # Straight on looks best where there is room for it.
        step = min(spare / (len(branches) + 1), FANS.widest_step)
        start += (spare - step * (len(branches) - 1)) / 2
        for branch, shadow in zip(branches[::-1], shadows[::-1], strict=True):
            turn = cmath.rect(1, start - shadow.start)
            self.vertices[branch] = pivot + (self.vertices[branch] - pivot) * turn
            start += shadow.width + step
        return True

    def _free_angle(self, pivot: complex, moving: slice, reach: float) -> tuple[float, float] | None:
        """The start and width of the widest angle in which nothing else is within reach."""
        near = np.abs(self.vertices[self.segments] - pivot) < reach + 2 * self.half_lengths
        near[slice(*np.searchsorted(self.segments, [moving.start, moving.stop]))] = False
        first, second = (self.vertices[self.segments[near] + end] - pivot for end in (0, 1))
        first, second = _within(first, second, reach)
        if not len(first):
            return None
        sweep = np.angle(second * first.conj())
        starts = (np.angle(first) + np.minimum(sweep, 0)) % math.tau
        order = starts.argsort()
        starts, ends = starts[order], np.maximum.accumulate((starts + np.abs(sweep))[order])
        ends = np.maximum(ends, ends[-1] - math.tau)
        widths = np.append(starts[1:], starts[0] + math.tau) - ends
        return float(ends[widths.argmax()]), float(widths.max())


def _within(first: Points, second: Points, reach: float) -> tuple[Points, Points]:
    """The parts of segments that are within reach of 0. An end at 0 is moved to the other end."""
    along = second - first
    square = np.maximum(np.abs(along) ** 2, 1e-300)
    closest = -(first * along.conj()).real / square
    half = np.sqrt(np.maximum(closest**2 - (np.abs(first) ** 2 - reach**2) / square, 0))
    low, high = np.maximum(closest - half, 0), np.minimum(closest + half, 1)
    inside = low < high
    first, second = (first + low * along)[inside], (first + high * along)[inside]
    tiny = 1e-7 * reach
    return np.where(np.abs(first) < tiny, second, first), np.where(np.abs(second) < tiny, first, second)


def _shadow(seen: Points) -> _Shadow:
    distances = np.abs(seen)
    reach = float(distances.max())
    seen = seen[distances > 1e-7 * reach]
    axis = complex(seen.sum())
    angles = np.angle(seen * axis.conjugate())
    low, high = float(angles.min()), float(angles.max())
    return _Shadow(cmath.phase(axis) + low, high - low, reach)
