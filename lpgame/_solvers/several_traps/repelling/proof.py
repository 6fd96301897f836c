"""Branch and bound over boxes of attacks, against repelling traps."""

import math
from collections.abc import Generator

import numpy as np

from lpgame._solvers.several_traps.repelling.relaxation import Relaxation
from lpgame._solvers.several_traps.repelling.scaffold import (
    HELD,
    held_intervals,
    make_boxes,
    root_order,
    split_boxes,
    start_box,
)
from lpgame._solvers.several_traps.repelling.tangent import Matrices
from lpgame._solvers.several_traps.repelling.tuning import MIXING
from lpgame._solvers.several_traps.upper.boxes import Found


def prove(
    relaxation: Relaxation, matrices: Matrices, target: float, found: list[Found] | None = None
) -> Generator[None, None, float]:
    """Return a limit on the payoff of every attack that the scaffold has, and yield after each batch.

    The limit is `target`, unless some attack earns more. Then it is just above the best payoff, and ever
    better attacks are added to `found`.
    """
    scaffold, level = relaxation.scaffold, math.log(target)
    order, boxes = root_order(scaffold), make_boxes(scaffold, 4 * MIXING.batch)
    roots, count = list(range(len(order)))[::-1], 0
    while roots or count:
        while roots and count < MIXING.batch:
            start_box(scaffold, order, roots.pop(), boxes, count)
            count += 1
        first = max(0, count - MIXING.batch)
        rows = np.arange(first, count)
        visits = relaxation.visit(matrices, boxes, rows, MIXING.proving_rounds, level)
        stand, is_closed = ~(visits.bounds <= level), visits.cuts[:, 0] < 0
        if (stand & is_closed).any():
            closed = relaxation.visit(matrices, boxes, rows[stand & is_closed], MIXING.closing_rounds)
            highest = np.minimum(closed.bounds, visits.bounds[stand & is_closed]).max()
            if not highest <= level:
                level, best = highest + MIXING.negligible, closed.payoffs.argmax()
                if found is not None:
                    row = rows[stand & is_closed][best]
                    held = np.flatnonzero(boxes.junctions["state"][row] == HELD).tolist()
                    found.append(
                        Found(
                            math.exp(closed.payoffs[best]), list(held_intervals(scaffold, boxes, row)), held
                        )
                    )
        rows, cuts = rows[stand & ~is_closed], visits.cuts[stand & ~is_closed]
        count = first + 2 * len(rows)
        if count > len(boxes.taken):
            boxes = boxes.moved(2 * count)
        boxes.keep(rows, first)
        split_boxes(scaffold, boxes, first + np.arange(len(rows)), cuts, first + len(rows))
        yield
    return math.exp(level)
