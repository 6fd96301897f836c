"""Local search among the connected sets of a graph, for length * (1 - mass). It proves nothing."""

from typing import NamedTuple

import numpy as np

from discretize.kernels import kernel
from discretize.network import Floats, Ints

_MODULUS = 2**31 - 1  # of Lehmer's random numbers, which compile faster than numpy's
_NEAR = 24


class Adjacency(NamedTuple):
    """The neighbours of element e are `neighbours[starts[e] : starts[e + 1]]`."""

    starts: Ints
    neighbours: Ints


class Cooling(NamedTuple):
    """Over so many `steps`, the loss of payoff that a move may bring falls from `first` to `last`."""

    first: float
    last: float
    steps: int
    seed: int


@kernel
def anneal(graph: Adjacency, lengths: Floats, masses: Floats, taken: np.ndarray, cooling: Cooling) -> None:
    """Change a connected set in place, one or two elements at a time, keeping it connected."""
    count = len(taken)
    queue, marks = np.empty(count, np.int64), np.empty(count, np.int64)
    length = mass = 0.0
    for element in range(count):
        length, mass = length + taken[element] * lengths[element], mass + taken[element] * masses[element]
        marks[element] = 0
    allowed, decay = cooling.first, (cooling.last / cooling.first) ** (1 / cooling.steps)
    draw = 1 + cooling.seed % (_MODULUS - 1)
    for step in range(1, cooling.steps + 1):
        draw, allowed = draw * 48271 % _MODULUS, allowed * decay
        first = draw * count >> 31
        # The second is none, or near the first in number and so in the same block, or any.
        draw, kind = draw * 48271 % _MODULUS, draw & 3
        second = (
            (first + (draw * (count if kind == 1 else 2 * _NEAR) >> 31) - _NEAR) % count if kind else first
        )
        first_sign = -1.0 if taken[first] else 1.0
        second_sign = 0.0 if second == first else -1.0 if taken[second] else 1.0
        new_length = length + first_sign * lengths[first] + second_sign * lengths[second]
        new_mass = mass + first_sign * masses[first] + second_sign * masses[second]
        if new_length * (1 - new_mass) < length * (1 - mass) - allowed:
            continue
        if taken[first]:
            first, second = second, first
        if flipped(graph, taken, first, queue, marks, 4 * step):
            if second == first or flipped(graph, taken, second, queue, marks, 4 * step + 2):
                length, mass = new_length, new_mass
            else:
                taken[first] = not taken[first]


@kernel
def flipped(graph: Adjacency, taken: np.ndarray, element: int, queue: Ints, marks: Ints, stamp: int) -> bool:
    """Add or remove an element, unless the set would not be one piece then.

    `marks` must be below `stamp`. Neighbours still to be reached get `stamp`, and reached elements one more.
    """
    starts, neighbours = graph
    missing = 0
    for place in range(starts[element], starts[element + 1]):
        if taken[neighbours[place]]:
            queue[0], marks[neighbours[place]], missing = neighbours[place], stamp, missing + 1
    if not missing:
        return False
    if taken[element]:
        marks[element] = marks[queue[0]] = stamp + 1
        head, size, missing = 0, 1, missing - 1
        while missing and head < size:
            for place in range(starts[queue[head]], starts[queue[head] + 1]):
                other = neighbours[place]
                if taken[other] and marks[other] <= stamp:
                    missing -= marks[other] == stamp
                    queue[size], marks[other], size = other, stamp + 1, size + 1
            head += 1
        if missing:
            return False
    taken[element] = not taken[element]
    return True
