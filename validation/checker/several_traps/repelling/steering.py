"""Choosing the tangent for a box, in floating point. Any choice is sound.

The best tangent touches at the best mix of the box's attacks. A mix is a chance for each node and a share of
each cell from either side. Its *entries* move in groups towards the attack that attained the last ceiling.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discretize.kernels import lean_part
from discretize.network import Floats
from validation.checker.several_traps.repelling.ceiling import (
    FREE,
    INSIDE,
    THE_INSIDE,
    Limits,
    Notes,
    has_last_word,
)
from validation.checker.several_traps.repelling.graph import (
    CELLS,
    FIRST,
    LENGTH_UNIT,
    MATRIX_UNIT,
    NODE,
    STEP,
    LinkGraph,
)
from validation.checker.several_traps.repelling.tuning import REPELLING_CHECK

_ENTRY = np.dtype(
    [(x, np.int64) for x in ("item", "slot", "side", "depth", "group")]
    + [(x, float) for x in ("share", "wanted")]
)
_GROUP = np.dtype([(name, float) for name in ("length", "price", "mass", "step")])
LEFT, GRADIENT, WEIGHTS, MODEL, TRIAL = range(5)


class Desk(NamedTuple):
    """A box's `entries` and `groups`, each group's `changes` to the covered matrix, and the items' `prices`.

    `triangles` has B, the tangent's C, the factors that make a dot product a trace, and two spare rows.
    `factor` is the Cholesky factor of the last B tried. `masses` are the items' traces.
    """

    entries: NDArray[Any]
    groups: NDArray[Any]
    changes: Floats
    prices: Floats
    masses: Floats
    triangles: Floats
    factor: Floats


def make_desk(graph: LinkGraph, size: int) -> Desk:
    rows, columns = np.tril_indices(size)
    groups, triangles = len(graph.starts) + len(graph.sides), np.zeros((5, len(rows)))
    triangles[WEIGHTS] = np.where(rows == columns, 1, 2)
    entries = np.zeros(2 * len(graph.lengths), _ENTRY)
    masses = np.abs(graph.matrices[:, rows == columns].sum(axis=1)) / MATRIX_UNIT
    arrays = np.zeros((groups, len(rows))), np.zeros(len(masses)), masses, triangles, np.zeros((size, size))
    return Desk(entries, np.zeros(groups, _GROUP), *arrays)


@lean_part
def list_entries(graph: LinkGraph, box: Limits, notes: Notes, count: int, desk: Desk, mix: Floats) -> int:
    """Fill the entries from an inherited mix, cut down to fit the box, and return their number."""
    nodes, cells, total = notes.nodes, len(graph.lengths) - len(box.states), 0
    for place in range(count):
        node = nodes[place].listed
        keeper, is_inside = nodes[node].keeper, box.states[node] == INSIDE
        nodes[node].chosen = node if keeper == THE_INSIDE else nodes[keeper].chosen
        chance = (
            1.0 if is_inside else min(mix[2 * cells + node], 1.0 if keeper < 0 else mix[2 * cells + keeper])
        )
        entry = desk.entries[total]
        entry.item, entry.slot, entry.side, entry.group = (
            cells + node,
            2 * cells + node,
            -1,
            nodes[node].chosen,
        )
        entry.share = mix[entry.slot] = chance
        total += 1
        for side in graph.around[graph.starts[node] : graph.starts[node + 1]]:
            far, size = graph.sides[side ^ 1, NODE], graph.sides[side, CELLS]
            group = nodes[node].chosen
            if is_inside:
                is_kept = box.states[far] != INSIDE and nodes[far].keeper == THE_INSIDE
                group = far if is_kept else len(box.states) + side // 2
            yields = has_last_word(graph, box, notes, side)
            for depth in range(min(box.high[side], size - box.low[side ^ 1])):
                entry = desk.entries[total]
                entry.item = graph.sides[side, FIRST] + depth * graph.sides[side, STEP]
                entry.slot, entry.side, entry.depth, entry.group = (
                    2 * entry.item + side % 2,
                    side,
                    depth,
                    group,
                )
                room = min(chance, 1 - mix[entry.slot ^ 1]) if yields else chance
                entry.share = mix[entry.slot] = 1.0 if depth < box.low[side] else min(mix[entry.slot], room)
                total += 1
    return total


@lean_part
def log_minors(traps: int, desk: Desk, row: int) -> float:
    """Factor a row of `triangles`, and return the log of its e_k, or minus infinity."""
    matrix, factor, index = desk.triangles[row], desk.factor, 0
    product, trace, squares = 1.0, 0.0, 0.0
    for i in range(len(factor)):
        for j in range(i + 1):
            rest = matrix[index]
            squares += rest * rest * desk.triangles[WEIGHTS, index]
            for m in range(j):
                rest -= factor[i, m] * factor[j, m]
            if i == j:
                if not rest > 0:
                    return -math.inf
                product, trace = product * rest, trace + matrix[index]
            factor[i, j] = math.sqrt(rest) if i == j else rest / factor[j, j]
            index += 1
    return math.log(product if len(factor) == traps else (trace * trace - squares) / 2)


@lean_part
def cover(graph: LinkGraph, desk: Desk, total: int) -> float:
    """Set B at the mix, padded, and return the mix's length."""
    left, length = desk.triangles[LEFT], 1e-7
    for index in range(len(left)):
        is_diagonal = desk.triangles[WEIGHTS, index] == 1
        left[index] = graph.matrices[-1, index] / MATRIX_UNIT + (
            REPELLING_CHECK.padding if is_diagonal else 0.0
        )
    for entry in desk.entries[:total]:
        if entry.share > 0:
            _add(left, -entry.share / MATRIX_UNIT, graph.matrices[entry.item])
            length += entry.share * graph.lengths[entry.item] / LENGTH_UNIT
    return length


@lean_part
def _add(target: Floats, factor: float, source: Floats) -> None:
    for index in range(len(target)):
        target[index] += factor * source[index]


@lean_part
def _product(desk: Desk, one: Floats, other: Floats) -> float:
    total, weights = 0.0, desk.triangles[WEIGHTS]
    for index in range(len(one)):
        total += one[index] * other[index] * weights[index]
    return total


@lean_part
def aim(graph: LinkGraph, box: Limits, notes: Notes, count: int, desk: Desk, total: int) -> None:
    """Sum for each group the way from the mix to the attack that attained the ceiling."""
    nodes, sides = notes.nodes, notes.sides
    for place in range(count):
        node = nodes[place].listed
        is_let_in = nodes[node].keeper == THE_INSIDE or nodes[nodes[node].keeper].chosen
        nodes[node].chosen = box.states[node] == INSIDE or (nodes[node].gain > 0 and is_let_in)
    for group in desk.groups:
        group.length = group.price = group.mass = group.step = 0.0
    for entry in desk.entries[:total]:
        side = entry.side
        if side < 0:
            entry.wanted = nodes[entry.item - len(graph.lengths) + len(box.states)].chosen
        elif nodes[graph.sides[side, NODE]].chosen:
            far = nodes[graph.sides[side ^ 1, NODE]]
            is_told = far.keeper >= THE_INSIDE and far.chosen and has_last_word(graph, box, notes, side ^ 1)
            entry.wanted = entry.depth < (sides[side ^ 1].facing if is_told else sides[side].depth)
        else:
            entry.wanted = 0
        change, group = entry.wanted - entry.share, desk.groups[entry.group]
        if change != 0:
            if group.mass == 0:
                for index in range(desk.changes.shape[1]):
                    desk.changes[entry.group, index] = 0.0
            _add(desk.changes[entry.group], change / MATRIX_UNIT, graph.matrices[entry.item])
            group.length += change * graph.lengths[entry.item] / LENGTH_UNIT
            group.price += abs(change) * desk.prices[entry.item]
            group.mass += abs(change) * desk.masses[entry.item] + 1e-20


@lean_part
def advance(traps: int, desk: Desk, total: int, length: float, value: float) -> tuple[float, float]:
    """Take steps that raise `value`, the log of length x e_k(B), and return the new length and value."""
    rows, expected = desk.triangles, length
    for index in range(rows.shape[1]):
        rows[MODEL, index] = rows[GRADIENT, index]
    for _ in range(REPELLING_CHECK.passes):
        for number in range(len(desk.groups)):
            group, change = desk.groups[number], desk.changes[number]
            slope = group.length / expected - _product(desk, rows[MODEL], change) if group.mass else 0.0
            if max(slope * (1 - group.step), -slope * group.step) > REPELLING_CHECK.least_rise:
                stiffness = (group.price / group.mass) ** 2
                bend = (group.length / expected) ** 2 + stiffness * _product(desk, change, change)
                step = min(1.0, max(0.0, group.step + slope / (bend + abs(slope) * math.sqrt(bend) + 1e-12)))
                _add(rows[MODEL], (step - group.step) * stiffness, change)
                expected, group.step = expected + (step - group.step) * group.length, step
    for scale in (1.0, 0.5, 0.2, 0.05, 0.01):
        longer = length
        for index in range(rows.shape[1]):
            rows[TRIAL, index] = rows[LEFT, index]
        for number in range(len(desk.groups)):
            if desk.groups[number].step > 0:
                _add(rows[TRIAL], -scale * desk.groups[number].step, desk.changes[number])
                longer += scale * desk.groups[number].step * desk.groups[number].length
        better = log_minors(traps, desk, TRIAL) + math.log(max(longer, 1e-300))
        if better > value:
            for entry in desk.entries[:total]:
                entry.share += scale * desk.groups[entry.group].step * (entry.wanted - entry.share)
            for index in range(rows.shape[1]):
                rows[LEFT, index] = rows[TRIAL, index]
            return longer, better
    return length, value


@lean_part
def where_to_split(graph: LinkGraph, box: Limits, desk: Desk, mix: Floats) -> tuple[int, int]:
    """A side and a depth, one more than its cells to decide a crossing. The side is -1 if none is left."""
    cells, free = len(graph.lengths) - len(box.states), 0.0
    crossing, most_wanted, mixed, most_spread, cut = -1, -1.0, -1, -1.0, 0
    for node in range(len(box.states)):
        if box.states[node] != INSIDE:
            free += mix[2 * cells + node]
            continue
        for side in graph.around[graph.starts[node] : graph.starts[node + 1]]:
            far, size = graph.sides[side ^ 1, NODE], graph.sides[side, CELLS]
            first, step = graph.sides[side, FIRST], graph.sides[side, STEP]
            if box.high[side] > size and box.states[far] == FREE:
                wanted = mix[2 * cells + far] + graph.lengths[first] / LENGTH_UNIT * size
                if wanted > most_wanted:
                    crossing, most_wanted = side, wanted
            low, high = box.low[side], min(box.high[side], size - box.low[side ^ 1])
            if high - low < 2:
                continue
            mean, price, mass, spare = float(low), 0.0, 1e-20, desk.triangles[TRIAL]
            for depth in range(low, high):
                mean += mix[2 * (first + depth * step) + side % 2]
            for index in range(len(spare)):
                spare[index] = 0.0
            for depth in range(low, high):
                cell = first + depth * step
                off = mix[2 * cell + side % 2] - min(1.0, max(0.0, mean - depth))
                _add(spare, off / MATRIX_UNIT, graph.matrices[cell])
                price, mass = price + desk.prices[cell], mass + desk.masses[cell]
            spread = _product(desk, spare, spare) * (price / mass) ** 2
            if spread > most_spread:
                mixed, most_spread = side, spread
                cut = max(low + 1, min(high - 1, round((4 * mean + low + high) / 6)))
    if crossing >= 0 and most_spread <= REPELLING_CHECK.spread * min(1.0, free) + 1e-9:
        return crossing, graph.sides[crossing, CELLS] + 1
    return mixed, cut
