"""Trying tangents on boxes. Each try leaves the whole numbers H, worth and w, which `search` judges.

Nothing overflows. The trace of C is below 2^30, and a matrix between 0 and A, whose eigenvalues are at most
2^28, has no row above 2^31 in absolute sum. So the prices of all items sum to about 2^58 at most, and with a
worth of at most 2^30 the gains sum to about 2^60 at most. A ceiling counts no cell more than twice.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from discretize.kernels import lean_kernel, lean_part
from discretize.network import Floats, Ints
from validation.checker.several_traps.repelling import steering
from validation.checker.several_traps.repelling.ceiling import Limits, Notes, ceiling, find_keepers
from validation.checker.several_traps.repelling.graph import LENGTH_UNIT, MATRIX_UNIT, LinkGraph
from validation.checker.several_traps.repelling.steering import GRADIENT, LEFT, WEIGHTS, Desk
from validation.checker.several_traps.repelling.tuning import REPELLING_CHECK

MOST_ENTRIES = 64  # in a vector
_MOST_TRACE = _MOST_WORTH = 2**30
HEIGHT, WORTH, SIDE, DEPTH, FACTORS = range(5)


class Goal(NamedTuple):
    """`level` is about the log of the claim times e_k(A), with A's entries as shares of `MATRIX_UNIT`."""

    traps: int
    level: float
    tries: int


class WholeTangent(NamedTuple):
    """The `root` R, the floats that it is `rounded` from, and C's lower triangle with `doubled` sides."""

    rounded: Floats
    root: Ints
    doubled: NDArray[np.int32]


def make_whole_tangent(size: int) -> WholeTangent:
    squares = np.zeros((size, size)), np.zeros((size, size), np.int64)
    return WholeTangent(*squares, np.zeros(size * (size + 1) // 2, np.int32))


@lean_kernel
def try_boxes(
    graph: LinkGraph,
    boxes: Limits,
    mixes: Floats,
    goal: Goal,
    room: tuple[Notes, Desk, WholeTangent],
    out: Ints,
) -> None:
    """Fill a row of `out` for each box. Its worth is 0 unless it looks ruled out. Its factors give w."""
    (notes, desk, tangent), traps = room, goal.traps
    for row in range(len(out)):
        box, mix = Limits(boxes.states[row], boxes.low[row], boxes.high[row]), mixes[row]
        count, total, length, value = find_keepers(graph, box, notes), 0, 0.0, -math.inf
        for _ in range(2):
            if value == -math.inf:
                total = steering.list_entries(graph, box, notes, count, desk, mix)
                length = steering.cover(graph, desk, total)
                value = steering.log_minors(traps, desk, LEFT) + math.log(length)
                for slot in range(len(mix)):
                    mix[slot] = 0
        for _ in range(goal.tries if value > -math.inf else 0):
            worth = _round_tangent(traps, desk, tangent, length, out[row])
            height = _price(graph, notes, desk, tangent, worth) + ceiling(graph, box, notes, count)
            bound = (traps + 1) * math.log(max(height, 1) / (traps + 1)) - math.log(
                worth * float(LENGTH_UNIT)
            )
            for factor in out[row, FACTORS:]:
                bound -= math.log(factor) if factor > 0 else -math.inf
            if bound - traps * math.log(MATRIX_UNIT) < goal.level - 1e-9:
                out[row, HEIGHT], out[row, WORTH] = height, worth
                break
            steering.aim(graph, box, notes, count, desk, total)
            last = value
            length, value = steering.advance(traps, desk, total, length, value)
            if value == last or value - REPELLING_CHECK.padding * _trace(desk, GRADIENT) > goal.level:
                break
        for entry in desk.entries[:total]:
            mix[entry.slot] = entry.share
        if out[row, WORTH] == 0:
            out[row, SIDE], out[row, DEPTH] = steering.where_to_split(graph, box, desk, mix)


@lean_part
def _trace(desk: Desk, row: int) -> float:
    total = 0.0
    for i in range(len(desk.factor)):
        total += desk.triangles[row, i * (i + 3) // 2]
    return total


@lean_part
def _round_tangent(traps: int, desk: Desk, tangent: WholeTangent, length: float, out: Ints) -> int:
    """Set C and the factors of w from the Cholesky factor L of B, and return the worth of a unit of length.

    R is a multiple of the inverse of L, or for two traps with longer vectors, of L transposed.
    """
    factor, rounded, root, size = desk.factor, tangent.rounded, tangent.root, len(desk.factor)
    squares = 0.0
    for i in range(size):
        for j in range(i + 1):
            rest = factor[i, j]
            if size == traps:
                rest = 1.0 if i == j else 0.0
                for m in range(j, i):
                    rest -= factor[i, m] * rounded[m, j]
                rest /= factor[i, i]
            rounded[i, j] = rest
            squares += rest * rest
    copies = 1 if size == traps else size - 1
    scale = math.sqrt(_MOST_TRACE / 2 * min(1.0, 8 * traps * length) / (squares * copies))
    trace = 0
    for i in range(size):
        for j in range(i + 1):
            root[i, j] = int(max(-(2.0**15), min(2.0**15, math.floor(rounded[i, j] * scale + 0.5))))
            trace += root[i, j] ** 2
    index, minors, on_left = 0, trace * trace if trace < _MOST_TRACE else 0, 0.0
    for i in range(size):
        out[FACTORS + i] = root[i, i] ** 2 if size == traps else 1
        for j in range(i + 1):
            entry = 0
            if size == traps:
                for m in range(i, size):
                    entry += root[m, i] * root[m, j]
            else:
                for m in range(j + 1):
                    entry += root[i, m] * root[j, m]
                minors -= entry * entry * (1 if i == j else 2) if trace < _MOST_TRACE else 0
                entry = (trace if i == j else 0) - entry
            tangent.doubled[index] = entry * (1 if i == j else 2) if trace * copies < _MOST_TRACE else 0
            on_left += tangent.doubled[index] * desk.triangles[LEFT, index]
            index += 1
    if size != traps:
        out[FACTORS] = minors // 2
    if trace * copies >= _MOST_TRACE:
        out[FACTORS] = 0
    on_left = max(on_left, 1.0) / traps
    for index in range(len(tangent.doubled)):
        desk.triangles[GRADIENT, index] = tangent.doubled[index] / desk.triangles[WEIGHTS, index] / on_left
    desk.prices[-1] = on_left * MATRIX_UNIT
    return int(max(1.0, min(float(_MOST_WORTH), on_left * MATRIX_UNIT / LENGTH_UNIT / length)))


@lean_part
def _price(graph: LinkGraph, notes: Notes, desk: Desk, tangent: WholeTangent, worth: int) -> int:
    """Set the gain of each item, and return the trace of C A."""
    for item in range(len(graph.lengths)):
        price = _whole_dot(tangent.doubled, graph.matrices[item])
        notes.gains[item], desk.prices[item] = worth * graph.lengths[item] - price, price / desk.prices[-1]
    return _whole_dot(tangent.doubled, graph.matrices[-1])


@lean_part
def _whole_dot(one: NDArray[np.int32], other: NDArray[np.int32]) -> int:
    total = 0
    for index in range(len(one)):
        total += int(np.int64(one[index]) * np.int64(other[index]))
    return total
