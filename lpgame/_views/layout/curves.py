"""Lines in the complex plane: rings, bows and pieces of them."""

import cmath
import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from discretize.network import Floats
from lpgame._views.layout.tuning import SHAPES

Points = NDArray[np.complex128]


def ring(length: float, room: float = math.pi) -> Points:
    """A closed line that leaves 0 and runs anticlockwise round a point of the positive real axis.

    Given an angle `room` of half a turn it is a circle. In less it is a petal: two rays and a round tip.
    """
    if room >= math.pi - 1e-9:
        return (1 - np.exp(1j * _steps(0, math.tau))) * length / math.tau
    half = SHAPES.petal_share * room / 2
    tip = 1 + math.sin(half) * np.exp(1j * _steps(-half - math.pi / 2, half + math.pi / 2))
    line = np.concatenate([[0], tip, [0]])
    return line * length / distances_along(line)[-1]


def bow(start: complex, end: complex, angle: float) -> Points:
    """The circular arc that leaves `start` at `angle` to the left of the straight line to `end`."""
    if abs(angle) < 1e-6:
        return np.array([start, end], dtype=complex)
    turned = np.exp(-1j * _steps(0, 2 * angle)) - 1
    return start + (end - start) * turned / turned[-1]


def bow_angles(count: int, widest: float) -> list[float]:
    """Evenly spaced angles for parallel bows, flattest first."""
    return sorted(np.linspace(-widest, widest, count).tolist(), key=abs) if count > 1 else [0.0]


def distances_along(line: Points) -> Floats:
    return np.concatenate([[0.0], np.cumsum(np.abs(line[1:] - line[:-1]))])


def piece(line: Points, start: float, end: float) -> Points:
    """The part of a line between two shares of its length, start <= end."""
    along = distances_along(line)
    low, high = start * along[-1], end * along[-1]
    first, last = np.interp([low, high], along, line)
    return np.concatenate([[first], line[(low < along) & (along < high)], [last]])


def dotted(line: Points, step: float) -> Points:
    """Points a step apart along a line."""
    along = distances_along(line)
    return np.asarray(np.interp(np.arange(0, along[-1] + step, step), along, line), dtype=complex)


def leaving(line: Points) -> float:
    """The direction in which a line leaves its first point."""
    return next((cmath.phase(point - line[0]) for point in line[1:] if point != line[0]), 0.0)


def widest_gap(directions: Iterable[float], favoured: float = 0.0) -> tuple[float, float]:
    """The middle and width of the widest angle between directions. Near ties go to the `favoured` side."""
    starts = sorted(direction % math.tau for direction in directions)
    if not starts:
        return favoured, math.tau
    ends = [*starts[1:], starts[0] + math.tau]
    gaps = [((start + end) / 2, end - start) for start, end in zip(starts, ends, strict=True)]
    return max(gaps, key=lambda gap: gap[1] * (1 + 0.2 * math.cos(gap[0] - favoured)))


def _steps(start: float, end: float) -> Floats:
    return np.linspace(start, end, max(8, math.ceil(abs(end - start) / SHAPES.curve_step)) + 1)
