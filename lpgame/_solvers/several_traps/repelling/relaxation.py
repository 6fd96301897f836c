"""A bound on the payoffs in a box, from the tangent at a mix of its attacks.

Log payoff is concave in the shares covered. So at a mix of length x, give each element the gain length / x
less its price. With G the most gain of an attack in the box, none earns more than the mix's payoff times
((C . A + G) / (k + 1))^(k + 1).
"""

import math
from typing import NamedTuple

import numpy as np

from discretize.kernels import lean_kernel, lean_part
from discretize.network import Floats, Ints
from lpgame._solvers.several_traps.repelling import gains, mixing
from lpgame._solvers.several_traps.repelling.branching import choose_cut
from lpgame._solvers.several_traps.repelling.gains import Choice
from lpgame._solvers.several_traps.repelling.mixing import Moves
from lpgame._solvers.several_traps.repelling.scaffold import MixedBoxes, Scaffold
from lpgame._solvers.several_traps.repelling.tangent import (
    Matrices,
    add_multiple,
    dot,
    touch_determinant,
    touch_pairs,
)
from lpgame._solvers.several_traps.repelling.tuning import MIXING

# Added to each length and, as a share, to A. It keeps B invertible, and can only raise a payoff.
_PADDING = 1e-6
_LEFT, _GRADIENT, _TRIAL = 0, 1, 2


class Visits(NamedTuple):
    """For each box visited: the logs of its mix's payoff and of its bound, C, and a cut or (-1, 0)."""

    payoffs: Floats
    bounds: Floats
    gradients: Floats
    cuts: Ints


class _Room(NamedTuple):
    """`tangent` has B and C at the mix, and two rows to try others in. `prices` are the elements'."""

    choice: Choice
    moves: Moves
    tangent: Floats
    square: Floats
    prices: Floats


class Relaxation:
    """Bounds the boxes of one scaffold. `work` counts effort in units of about a nanosecond."""

    def __init__(self, scaffold: Scaffold, size: int) -> None:
        packed = size * (size + 1) // 2
        self.scaffold, self.work = scaffold, 0.0
        self.elements = len(scaffold.lengths) + len(scaffold.starts)
        arrays = np.zeros((4, packed)), np.zeros((size + 1, size)), np.zeros(self.elements)
        self._room = _Room(gains.make_choice(scaffold), mixing.make_moves(scaffold, packed), *arrays)

    def visit(
        self, matrices: Matrices, boxes: MixedBoxes, rows: Ints, rounds: int, target: float = math.nan
    ) -> Visits:
        """Improve each row's mix, but stop once it is clear on which side of a log `target` the box lies."""
        count = len(rows)
        gradients = np.zeros((count, matrices.packed.shape[1]))
        visits = Visits(np.zeros(count), np.zeros(count), gradients, np.zeros((count, 2), np.int64))
        self.work += 1e5 + _visit(self.scaffold, matrices, boxes, rows, self._room, visits, (target, rounds))
        return visits


@lean_kernel
def _visit(
    scaffold: Scaffold,
    matrices: Matrices,
    boxes: MixedBoxes,
    rows: Ints,
    room: _Room,
    visits: Visits,
    goal: tuple[float, int],
) -> float:
    (target, rounds), choice, work = goal, room.choice, 0.0
    for index in range(len(rows)):
        row = rows[index]
        box = MixedBoxes(boxes.junctions[row], boxes.limits[row], boxes.taken[row])
        held, count = gains.find_routes(scaffold, box.junctions, box.limits, choice)
        pieces = mixing.number_pieces(scaffold, choice, held, count)
        length, payoff, bound = 0.0, -math.inf, math.inf
        for cap in (1.0, 0.0):
            if payoff == -math.inf:
                mixing.fit_mix(scaffold, box, choice, held, count, cap)
                length = _add_up(scaffold, matrices, box, room.tangent[_LEFT])
                payoff = _touch(matrices, room.tangent, room.square, length)
        for _ in range(rounds if payoff > -math.inf else 0):
            terms = _set_gains(scaffold, matrices, room, count, 1 / length)
            terms += gains.most_gain(scaffold, box.limits, choice, held, count)
            work += (count + len(scaffold.lengths) * count / len(scaffold.starts)) * (
                len(room.tangent[0]) + 150
            )
            if terms > 0:
                bound = min(bound, payoff + (matrices.traps + 1) * math.log(terms / (matrices.traps + 1)))
            if bound <= target or bound < payoff + MIXING.negligible:
                break
            mixing.settle_choice(scaffold, choice, held, count)
            _find_moves(scaffold, matrices, box, room, count, pieces)
            length, payoff = _move(matrices, room, pieces, length, payoff)
            mixing.take_steps(scaffold, box, choice, room.moves, held, count)
            work += 3 * matrices.size**2 * matrices.traps + 1000
            if payoff > target:
                break
        visits.payoffs[index], visits.bounds[index] = payoff, bound
        add_multiple(visits.gradients[index], 1.0, room.tangent[_GRADIENT])
        visits.cuts[index, 0], visits.cuts[index, 1] = choose_cut(
            scaffold, matrices, box, room.prices, room.tangent[_TRIAL]
        )
        work += 2 * len(box.taken) + 4 * len(box.limits) + 100 * count
    return work


@lean_part
def _add_up(scaffold: Scaffold, matrices: Matrices, box: MixedBoxes, left: Floats) -> float:
    """Set B at the mix, and return its length."""
    length, cells = _PADDING, len(scaffold.lengths)
    for index in range(len(left)):
        left[index] = matrices.packed[-1, index] * (1 + _PADDING)
    for element in range(cells + len(box.junctions)):
        if element < cells:
            share = np.float64(box.taken[2 * element]) + box.taken[2 * element + 1]
            length += share * scaffold.lengths[element]
        else:
            share = box.junctions[element - cells].weight
        if share > 0:
            add_multiple(left, -share, matrices.packed[element])
    return length


@lean_part
def _touch(matrices: Matrices, tangent: Floats, square: Floats, length: float) -> float:
    """Set C from B, and return the log of the payoff."""
    if matrices.size == matrices.traps:
        minors = touch_determinant(tangent[_LEFT], tangent[_GRADIENT], square)
    else:
        minors = touch_pairs(tangent[_LEFT], tangent[_GRADIENT], matrices.size)
    return math.log(length) + minors - matrices.norm if length > 0 else -math.inf


@lean_part
def _set_gains(scaffold: Scaffold, matrices: Matrices, room: _Room, count: int, worth: float) -> float:
    """Price all that is in reach, and return the terms that no attack changes."""
    gradient, at, prices = room.tangent[_GRADIENT], room.choice.junctions, room.prices
    for place in range(count):
        here = at[place].order
        element = len(scaffold.lengths) + here
        prices[element] = dot(gradient, matrices.packed[element])
        at[here].surplus = -prices[element]
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            end, gain = scaffold.ends[index], 0.0
            is_priced = 0 <= at[end.far].rank < at[here].rank
            for step in range(end.cells):
                slot = end.slot + end.stride * step
                if not is_priced:
                    prices[slot >> 1] = dot(gradient, matrices.packed[slot >> 1])
                gain += worth * scaffold.lengths[slot >> 1] - prices[slot >> 1]
                room.choice.gains[slot] = gain
    return dot(gradient, matrices.packed[-1]) * (1 + _PADDING) + worth * _PADDING


@lean_part
def _find_moves(
    scaffold: Scaffold, matrices: Matrices, box: MixedBoxes, room: _Room, count: int, pieces: int
) -> None:
    at, moves, packed = room.choice.junctions, room.moves, matrices.packed
    for piece in range(pieces):
        move = moves.pieces[piece]
        move.length = move.price = move.mass = move.step = 0.0
    for place in range(count):
        here = at[place].order
        element, change = len(scaffold.lengths) + here, at[here].surplus - box.junctions[here].weight
        if change != 0:
            mixing.note_move(
                moves, at[here].piece, change, packed[element], room.prices[element], matrices.size
            )
        elif at[here].surplus == 0:
            continue
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            end, own = scaffold.ends[index], room.choice.ends[index]
            for step in range(end.cells):
                slot = end.slot + end.stride * step
                cell, change = slot >> 1, (1.0 if step < own.reach else 0.0) - box.taken[slot]
                if change != 0:
                    mixing.note_move(moves, own.piece, change, packed[cell], room.prices[cell], matrices.size)
                    moves.pieces[own.piece].length += change * scaffold.lengths[cell]


@lean_part
def _move(matrices: Matrices, room: _Room, pieces: int, length: float, payoff: float) -> tuple[float, float]:
    """Size the steps, and halve them until they pay. Return the new length and log payoff."""
    tangent, trial, moves = room.tangent, room.tangent[_TRIAL:], room.moves
    for index in range(tangent.shape[1]):
        trial[_LEFT, index], trial[_GRADIENT, index] = tangent[_LEFT, index], tangent[_GRADIENT, index]
    mixing.size_steps(matrices, moves, pieces, trial, length)
    for factor in (1.0, 0.5, 0.5, 0.25):
        longer = length
        for index in range(tangent.shape[1]):
            trial[_LEFT, index] = tangent[_LEFT, index]
        for piece in range(pieces):
            move = moves.pieces[piece]
            move.step = move.step * factor if move.step > 0 else 0.0
            if move.step > 0:
                add_multiple(trial[_LEFT], -move.step, moves.changes[piece])
                longer += move.step * move.length
        better = _touch(matrices, trial, room.square, longer)
        if better > payoff:
            for index in range(tangent.shape[1]):
                tangent[_LEFT, index], tangent[_GRADIENT, index] = (
                    trial[_LEFT, index],
                    trial[_GRADIENT, index],
                )
            return longer, better
    for piece in range(pieces):
        moves.pieces[piece].step = 0.0
    return length, payoff
