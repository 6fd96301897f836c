"""An upper bound on the payoff of every attack in a box.

A box says which junctions an attack holds, and for each end of a chain between which limits it reaches in from
there. What all its attacks hold is *inside*; what only some do is *undecided*. Survival is at most a linear
function of the undecided part taken, and a linear function is easy to maximise along chains and over bridges.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from discretize.network import Floats, Ints
from lpgame._several_traps.board import LEAF, Board, Bools, Traps

UNDECIDED, INSIDE, BARRED = 0, 1, 2
_MOST_TANGENTS = 8
_SURE = 1 - 1e-15


class Box(NamedTuple):
    """Attacks that reach from `low` to `high` cells in from each end, and cross only `passable` chains."""

    low: Floats
    high: Floats
    passable: Bools
    status: Ints


class Scratch(NamedTuple):
    """What is known of the box in hand.

    `order` lists the junctions within reach, each after the one that its `entry` end leads back to. The
    undecided part of chain c is the pieces from `first_piece[c]`: each has its cell, its share of that cell,
    and bits that say which ends reach it. `kill` is the survival that an element costs at least.
    """

    order: Ints
    entry: Ints
    depth: Floats
    inside: Floats
    undecided: Floats
    distance: Floats
    kill: Floats
    first_piece: Ints
    piece_cell: Ints
    piece_share: Floats
    piece_ends: Ints
    measures: Floats
    chosen: Ints
    needs: np.ndarray
    free: np.ndarray


def make_scratch(board: Board, traps: Traps, elements: int) -> Scratch:
    junctions, pieces = board.junctions + 1, board.cells + 2 * len(board.ends) + 8
    return Scratch(
        np.zeros(junctions, np.int64),
        np.zeros(junctions, np.int64),
        np.zeros(junctions),
        np.zeros(elements + 1),
        np.zeros(elements + 1),
        np.zeros(elements + 1),
        np.zeros(elements + 1),
        np.zeros(len(board.bridges) + 2, np.int64),
        np.zeros(pieces, np.int64),
        np.zeros(pieces),
        np.zeros(pieces, np.int64),
        np.zeros((len(traps.measures.starts) - 1, 4)),
        np.zeros(traps.placements.shape[1], np.int64),
        np.zeros(junctions, np.complex128),
        np.zeros(junctions, np.complex128),
    )


@njit(cache=True, nogil=True)
def survey(board: Board, box: Box, s: Scratch, offset: int) -> tuple[int, float, float]:
    """Lay a box out on the elements. Return its junctions within reach, inside length and undecided length.

    Junction j is element `offset + j`.
    """
    lengths, rims, ends, order, depth = board.lengths, board.rims, board.ends, s.order, s.depth
    inside, undecided, distance = s.inside, s.undecided, s.distance
    inside[:] = 0.0
    undecided[:] = 0.0
    count = 0
    for junction in range(len(box.status)):
        depth[junction] = -1.0
        if box.status[junction] == INSIDE:
            order[count], s.entry[junction], depth[junction] = junction, -1, 0.0
            inside[offset + junction] = 1.0
            count += 1
    done = 0
    while done < count:
        junction = order[done]
        done += 1
        for end in board.around.items[board.around.starts[junction] : board.around.starts[junction + 1]]:
            far = ends[end ^ 1]
            if box.passable[end >> 1] and far != LEAF and depth[far] < 0 and box.status[far] == UNDECIDED:
                order[count], s.entry[far] = far, end ^ 1
                depth[far] = depth[junction] + rims[end | 1] - rims[end & ~1] - box.low[end]
                undecided[offset + far], distance[offset + far] = 1.0, depth[far]
                count += 1
    pieces, sure, unsure = 0, 0.0, 0.0
    for chain in range(len(box.passable)):
        s.first_piece[chain] = pieces
        tail, head = 2 * chain, 2 * chain + 1
        from_tail = ends[tail] != LEAF and depth[ends[tail]] >= 0
        from_head = ends[head] != LEAF and depth[ends[head]] >= 0
        if not (from_tail or from_head):
            continue
        left, right = rims[tail] + box.low[tail], rims[head] - box.low[head]
        tail_limit = rims[tail] + box.high[tail] if from_tail else left
        head_limit = rims[head] - box.high[head] if from_head else right
        for cell in range(rims[tail], int(np.ceil(left))):
            inside[cell] += min(1.0, left - cell)
            sure += lengths[cell] * min(1.0, left - cell)
        for cell in range(int(right), rims[head]):
            inside[cell] += min(1.0, cell + 1 - right)
            sure += lengths[cell] * min(1.0, cell + 1 - right)
        here = left
        while here < right:
            reach = (here < tail_limit) + 2 * (here >= head_limit)
            if reach == 0:
                here = head_limit
                continue
            cell = int(here)
            there = min(cell + 1.0, right if reach == 2 else tail_limit)
            if reach == 1:
                there = min(there, head_limit)
            s.piece_cell[pieces], s.piece_share[pieces], s.piece_ends[pieces] = cell, there - here, reach
            pieces += 1
            undecided[cell] += there - here
            unsure += lengths[cell] * (there - here)
            middle = (here + there) / 2
            by_tail = depth[ends[tail]] + middle - left if reach & 1 else np.inf
            distance[cell] = min(by_tail, depth[ends[head]] + right - middle) if reach & 2 else by_tail
            here = there
    s.first_piece[len(box.passable)] = pieces
    return count, sure, unsure


@njit(cache=True, nogil=True)
def linearise(traps: Traps, s: Scratch, live: Ints, count: int, settled: Floats) -> tuple[int, float, float]:
    """Set `s.kill`. Return the new `count`, and the survival with none and with all of the undecided part.

    The first `count` placements of `live` have two or more undecided traps. One that no longer has is moved
    behind them, and `settled` takes its weight: on its undecided measure, or in the last place if it has none.
    A placement is charged to its undecided trap nearest the inside first, which is valid in any order.
    """
    starts, items, masses, table = traps.measures.starts, traps.measures.items, traps.masses, s.measures
    inside, undecided, distance, kill, chosen = s.inside, s.undecided, s.distance, s.kill, s.chosen
    placements, weights, coupled = traps.placements, traps.weights, traps.coupled
    outside, unsure, near, slope = 0, 1, 2, 3
    for measure in range(len(table)):
        held, open_, nearest = 0.0, 0.0, np.inf
        for index in range(starts[measure], starts[measure + 1]):
            element = items[index]
            held += masses[index] * inside[element]
            if undecided[element] > 0:
                open_ += masses[index] * undecided[element]
                nearest = min(nearest, distance[element])
        table[measure, outside], table[measure, unsure] = 1 - held if held < _SURE else 0.0, open_
        table[measure, near], table[measure, slope] = nearest, 0.0
    survival, index = 0.0, 0
    while index < count:
        placement = live[index]
        weight, opened, least = weights[placement], 0, 1.0
        for trap in range(placements.shape[1]):
            measure = placements[placement, trap]
            if table[measure, outside] == 0:
                weight = 0.0
                break
            if table[measure, unsure] == 0:
                least = min(least, table[measure, outside])
                weight *= 1.0 if coupled[placement] else table[measure, outside]
                continue
            place = opened
            while place and table[chosen[place - 1], near] > table[measure, near]:
                chosen[place] = chosen[place - 1]
                place -= 1
            chosen[place] = measure
            opened += 1
        if coupled[placement] and weight > 0:
            # However the traps depend on each other, all miss no more often than any one does.
            best = -1
            for measure in chosen[:opened]:
                if table[measure, outside] - table[measure, unsure] / 2 < least:
                    least, best = table[measure, outside] - table[measure, unsure] / 2, measure
            if opened:
                survival += weight * (least if best < 0 else table[best, outside])
                if best >= 0:
                    table[best, slope] += weight
                index += 1
                continue
            weight *= least
        if weight == 0 or opened < 2:
            settled[chosen[0] if opened else -1] += weight
            count -= 1
            live[index], live[count] = live[count], placement
            continue
        for place in range(opened):
            weight *= table[chosen[place], outside]
        survival += weight
        for place in range(opened):
            measure = chosen[place]
            weight /= table[measure, outside]
            table[measure, slope] += weight
            weight *= max(0.0, table[measure, outside] - table[measure, unsure])
        index += 1
    kill[:] = 0.0
    survival += settled[-1]
    lost = 0.0
    for measure in range(len(table)):
        survival += settled[measure] * table[measure, outside]
        if table[measure, unsure] > 0:
            rate = table[measure, slope] + settled[measure]
            lost += rate * table[measure, unsure]
            for index in range(starts[measure], starts[measure + 1]):
                kill[items[index]] += rate * masses[index]
    return count, survival, survival - lost


@njit(cache=True, nogil=True, inline="always")
def _better(one: complex, other: complex) -> complex:
    return one if one.real >= other.real else other


@njit(cache=True, nogil=True)
def _best_gain(board: Board, box: Box, s: Scratch, offset: int, reached: int, price: float) -> complex:
    """A bound on price x length - kill of the undecided part taken. The imaginary part is that length.

    `needs[j]` is gained only by an attack that holds junction j. `free[j]` is granted to any attack that gets
    as near to j as the last bridge before it: connectivity is not enforced round cycles.
    """
    lengths, ends, kill, depth, needs, free = board.lengths, board.ends, s.kill, s.depth, s.needs, s.free
    never = complex(-np.inf, 0.0)
    needs[:] = 0
    free[:] = 0
    total = 0j
    for index in range(reached - 1, -1, -1):
        junction = s.order[index]
        entry, cheapest_entry = s.entry[junction], never
        for end in board.around.items[board.around.starts[junction] : board.around.starts[junction + 1]]:
            chain, far = end >> 1, ends[end ^ 1]
            shared = far != LEAF and depth[far] >= 0
            if shared and board.bridges[chain] and end == entry:
                continue
            whole = prefix = suffix = both = 0j
            for piece in range(s.first_piece[chain], s.first_piece[chain + 1]):
                cell, share = s.piece_cell[piece], s.piece_share[piece]
                gain = complex(share * (price * lengths[cell] - kill[cell]), share * lengths[cell])
                whole += gain
                if s.piece_ends[piece] & 1:
                    prefix = _better(prefix, whole)
                if s.piece_ends[piece] & 2:
                    suffix, both = _better(suffix + gain, 0j), _better(both + gain, prefix)
                else:
                    both = prefix
            own, other = (suffix, prefix) if end & 1 else (prefix, suffix)
            if not shared:
                needs[junction] += own
            elif board.bridges[chain]:
                needs[junction] += _better(own, whole + needs[far]) if s.entry[far] == end ^ 1 else 0j
            else:
                needs[junction] += both - other
                if not end & 1:
                    free[junction] += prefix + suffix - both
                if box.passable[chain]:
                    cheapest_entry = _better(cheapest_entry, whole - both)
        if entry < 0:
            total += needs[junction] + free[junction]
        elif board.bridges[entry >> 1]:
            needs[junction] += free[junction] - kill[offset + junction]
        else:
            taken = needs[junction] + cheapest_entry - kill[offset + junction]
            free[ends[entry ^ 1]] += free[junction] + _better(taken, 0j)
    return total


@njit(cache=True, nogil=True, inline="always")
def _best_between(one: complex, other: complex) -> complex:
    """The point of largest length x survival on a segment. Points are length + survival i."""
    step = other - one
    bend = step.real * step.imag
    if bend >= 0:
        return one if one.real * one.imag >= other.real * other.imag else other
    return one + step * min(1.0, max(0.0, -(one.real * step.imag + one.imag * step.real) / (2 * bend)))


@njit(cache=True, nogil=True)
def payoff_bound(
    board: Board,
    box: Box,
    s: Scratch,
    offset: int,
    reached: int,
    least: complex,
    most: complex,
    enough: float,
) -> float:
    """A bound on the box's payoffs, which is refined only until it is clear how it compares with `enough`.

    `least` and `most` are length + survival i with none and with all of the undecided part. For any price,
    length x survival <= (price x length + survival)^2 / (4 price).
    """
    bound = most.real * least.imag
    left, right = least, most
    point = _best_between(left, right)
    for _ in range(_MOST_TANGENTS):
        if bound <= enough or point.real * point.imag > enough:
            break
        price = point.imag / point.real if min(point.real, point.imag) > 0 else least.imag / most.real
        gain = _best_gain(board, box, s, offset, reached, price)
        height = price * least.real + least.imag + gain.real
        bound = min(bound, height * height / (4 * price))
        length = least.real + gain.imag
        corner = complex(length, height - price * length)
        before, after = _best_between(left, corner), _best_between(corner, right)
        if before.real * before.imag > after.real * after.imag:
            right, point = corner, before
        else:
            left, point = corner, after
    return bound
