"""Frank-Wolfe steps that raise the payoff of the mix in a box. They only steer: any mix gives a bound.

The mix moves towards the best choice one *piece* at a time: a chain between junctions that are not open, or
an open junction with all that lies behind it.
"""

import math
from typing import NamedTuple

import numpy as np

from discretize.kernels import lean_part
from discretize.network import Floats
from lpgame._solvers.several_traps.repelling.gains import NO_GATE, OUT_OF_REACH, Choice
from lpgame._solvers.several_traps.repelling.scaffold import MixedBoxes, Records, Scaffold
from lpgame._solvers.several_traps.repelling.tangent import Matrices, add_multiple, dot, touch_pairs, trace
from lpgame._solvers.several_traps.repelling.tuning import MIXING

_PIECE = np.dtype([(name, float) for name in ("length", "price", "mass", "step")])


class Moves(NamedTuple):
    """How far the best choice would change the mix in each piece, and the `step` taken.

    That is its `length`, its row of `changes` to the sum of F, and the `price` and `mass` of all that moves.
    """

    pieces: Records
    changes: Floats


def make_moves(scaffold: Scaffold, packed: int) -> Moves:
    count = len(scaffold.starts) + len(scaffold.ends)
    return Moves(np.zeros(count, _PIECE), np.zeros((count, packed)))


@lean_part
def number_pieces(scaffold: Scaffold, choice: Choice, held: int, count: int) -> int:
    at, pieces = choice.junctions, 0
    for place in range(count):
        here = at[place].order
        if place >= held:
            at[here].piece = pieces if at[here].gate == NO_GATE else at[at[here].gate].piece
            pieces += at[here].gate == NO_GATE
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            choice.ends[index].piece = pieces if place < held else at[here].piece
            pieces += place < held
    for place in range(count):
        for index in range(scaffold.starts[at[place].order], scaffold.starts[at[place].order + 1]):
            if choice.ends[index].settles:
                choice.ends[scaffold.ends[index].other].piece = choice.ends[index].piece
    return pieces


@lean_part
def fit_mix(scaffold: Scaffold, box: MixedBoxes, choice: Choice, held: int, count: int, cap: float) -> None:
    """Make an inherited mix one of this box's, with no undecided share above `cap`."""
    at, standing, taken = choice.junctions, box.junctions, box.taken
    for here in range(len(standing)):
        if at[here].gate == OUT_OF_REACH and standing[here].weight > 0:
            standing[here].weight = 0
            for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
                end = scaffold.ends[index]
                for step in range(end.cells):
                    taken[end.slot + end.stride * step] = 0
    for place in range(count):
        here = at[place].order
        limit = cap if at[here].gate == NO_GATE else min(cap, standing[at[here].gate].weight)
        limit = limit if place < held else min(limit, standing[here].weight)
        limit = limit if limit > 1e-20 else 0.0
        standing[here].weight = 1.0 if place < held else limit
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            end, own = scaffold.ends[index], box.limits[index]
            most = min(own.most, end.cells - box.limits[end.other].least)
            for step in range(end.cells):
                slot = end.slot + end.stride * step
                free = min(limit, 1.0 - taken[slot ^ 1]) if choice.ends[index].settles else limit
                taken[slot] = 1.0 if step < own.least else min(taken[slot], free) if step < most else 0.0


@lean_part
def settle_choice(scaffold: Scaffold, choice: Choice, held: int, count: int) -> None:
    """Leave each junction's `surplus` 1 if it is chosen and else 0, and each end's `reach` final."""
    at = choice.junctions
    for place in range(count):
        here = at[place].order
        is_let_in = at[here].gate == NO_GATE or at[at[here].gate].surplus > 0
        at[here].surplus = 1.0 if place < held or (at[here].surplus > 0 and is_let_in) else 0.0
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            if at[here].surplus == 0:
                choice.ends[index].reach = 0
    for place in range(count):
        for index in range(scaffold.starts[at[place].order], scaffold.starts[at[place].order + 1]):
            if choice.ends[index].settles and at[at[place].order].surplus > 0:
                choice.ends[scaffold.ends[index].other].reach = choice.ends[index].shared


@lean_part
def note_move(moves: Moves, piece: int, change: float, matrix: Floats, price: float, size: int) -> None:
    move = moves.pieces[piece]
    if move.mass == 0:
        for index in range(len(matrix)):
            moves.changes[piece, index] = 0.0
    add_multiple(moves.changes[piece], change, matrix)
    move.price += abs(change) * price
    move.mass += abs(change) * trace(matrix, size) + 1e-30


@lean_part
def size_steps(matrices: Matrices, moves: Moves, pieces: int, model: Floats, length: float) -> None:
    """Newton steps along each piece in turn. `model` starts as B and C, and follows the steps.

    For a determinant, C is taken to change in proportion to B, as if a piece's vectors were all alike.
    """
    left, gradient, is_pair = model[0], model[1], matrices.size != matrices.traps
    minors = math.exp(touch_pairs(left, gradient, matrices.size)) if is_pair else 1.0
    for _ in range(MIXING.passes):
        for piece in range(pieces):
            move, change = moves.pieces[piece], moves.changes[piece]
            if move.mass == 0:
                continue
            longer, price = move.length / length, dot(gradient, change)
            slope = longer - price
            if slope * (1 - move.step if slope > 0 else -move.step) < MIXING.negligible:
                continue
            stiffness = (move.price / move.mass) ** 2
            bend = stiffness * dot(change, change)
            if is_pair:
                bend = max(0.0, price**2 + (dot(change, change) - trace(change, matrices.size) ** 2) / minors)
            bend += longer**2
            step = slope / (bend + abs(slope) * math.sqrt(bend) + 1e-12)
            step = min(1 - move.step, max(-move.step, step))
            move.step += step
            length += step * move.length
            if is_pair:
                add_multiple(left, -step, change)
                minors = math.exp(touch_pairs(left, gradient, matrices.size))
            else:
                add_multiple(gradient, step * stiffness, change)


@lean_part
def take_steps(
    scaffold: Scaffold, box: MixedBoxes, choice: Choice, moves: Moves, held: int, count: int
) -> None:
    at, taken = choice.junctions, box.taken
    for place in range(count):
        here = at[place].order
        if place >= held:
            standing = box.junctions[here]
            standing.weight += moves.pieces[at[here].piece].step * (at[here].surplus - standing.weight)
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            end, own = scaffold.ends[index], choice.ends[index]
            size = moves.pieces[own.piece].step
            for step in range(end.cells if size > 0 else 0):
                slot = end.slot + end.stride * step
                taken[slot] += size * ((1.0 if step < own.reach else 0.0) - taken[slot])
