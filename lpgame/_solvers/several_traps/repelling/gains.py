"""The most gain of any attack in a box, when each cell and junction has a gain of its own.

Each held end takes its best reach. Each open junction then adds what it can: its own best reaches, less the
loss of taking one chain into it whole. One that can be reached only through another open junction, its
*gate*, counts only together with that. Connectivity is not otherwise enforced, which only raises the gain.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from discretize.kernels import lean_part
from discretize.network import Floats
from lpgame._solvers.several_traps.repelling.scaffold import HELD, OPEN, Records, Scaffold

NO_GATE, OUT_OF_REACH = -1, -2

_AT_JUNCTION = np.dtype(
    [(name, np.int64) for name in ("order", "gate", "rank", "low", "came_by", "cursor", "piece")]
    + [("surplus", float)]
)
_AT_END = np.dtype(
    [(x, np.int64) for x in ("best", "reach", "shared", "settles", "piece")] + [("alone", float)]
)


class Choice(NamedTuple):
    """Room for the best choice in one box.

    `order` lists the held junctions and then the open ones in reach, each after its `gate`. A junction's
    `surplus` starts as its own gain, and ends as all that it adds. `gains` has, for each slot, the gain from
    its end up to and with that cell. An end's `best` reach gains `alone`. If its junction is chosen it takes
    `reach` instead, and if it `settles` its chain the other end takes `shared`.
    """

    junctions: Records
    ends: Records
    gains: Floats


def make_choice(scaffold: Scaffold) -> Choice:
    return Choice(
        np.zeros(len(scaffold.starts), _AT_JUNCTION),
        np.zeros(len(scaffold.ends), _AT_END),
        np.zeros(2 * len(scaffold.lengths)),
    )


@lean_part
def find_routes(scaffold: Scaffold, standing: Records, limits: Records, choice: Choice) -> tuple[int, int]:
    """Search depth first from the held junctions, as one. Return how many are held, and held or in reach."""
    at, starts, held = choice.junctions, scaffold.starts, 0
    for junction in range(len(standing)):
        at[junction].gate, at[junction].rank, at[junction].cursor = OUT_OF_REACH, -1, starts[junction]
        if standing[junction].state == HELD:
            at[held].order, at[junction].rank, at[junction].gate = junction, 0, NO_GATE
            held += 1
    count = held
    for place in range(held):
        here = at[place].order
        while at[here].rank > 0 or at[here].cursor < starts[here + 1]:
            if at[here].cursor == starts[here + 1]:
                above = at[here].came_by
                at[above].low, here = min(at[above].low, at[here].low), above
                continue
            end = scaffold.ends[at[here].cursor]
            may_cross, far = limits[at[here].cursor].most > end.cells, at[end.far]
            at[here].cursor += 1
            if far.rank < 0 and may_cross and standing[end.far].state == OPEN:
                at[count].order, far.rank, far.low, far.came_by = end.far, count, count, here
                count, here = count + 1, end.far
            elif far.rank >= 0 and limits[end.other].most > end.cells:
                at[here].low = min(at[here].low, far.rank)
    for place in range(count):
        here = at[place].order
        if place >= held:
            above = at[here].came_by
            at[here].gate = above if 0 < at[above].rank <= at[here].low else at[above].gate
        for index in range(starts[here], starts[here + 1]):
            end = scaffold.ends[index]
            if end.far == here or (place < held and at[end.far].rank == 0):
                choice.ends[index].settles = index > end.other
            else:
                choice.ends[index].settles = place >= held and (
                    at[end.far].rank == 0 or at[here].gate == end.far
                )
    return held, count


@lean_part
def most_gain(scaffold: Scaffold, limits: Records, choice: Choice, held: int, count: int) -> float:
    at, ends, total = choice.junctions, choice.ends, 0.0
    for place in range(count):
        for index in range(scaffold.starts[at[place].order], scaffold.starts[at[place].order + 1]):
            end, best, alone = scaffold.ends[index], 0, -math.inf
            for reach in range(limits[index].least, min(limits[index].most, end.cells) + 1):
                if _gain(choice.gains, end, reach) > alone:
                    best, alone = reach, _gain(choice.gains, end, reach)
            ends[index].best, ends[index].alone = best, alone
    for place in range(count - 1, -1, -1):
        here = at[place].order
        surplus, least_loss, entry = at[here].surplus, math.inf, -1
        for index in range(scaffold.starts[here], scaffold.starts[here + 1]):
            end, own = scaffold.ends[index], ends[index]
            other, added = ends[end.other], own.alone
            own.reach, own.shared = own.best, other.best
            if own.settles and own.best + other.best > end.cells:
                added = _share_chain(scaffold, limits, choice, index) - other.alone
            surplus += added
            way_in = end.far != here and at[end.far].gate != here and at[end.far].gate != OUT_OF_REACH
            if place >= held and way_in and limits[end.other].most > end.cells:
                loss = added + other.alone - _gain(choice.gains, end, end.cells)
                if loss < least_loss:
                    least_loss, entry = loss, index
        if place < held:
            total += surplus
            continue
        ends[entry].shared = ends[scaffold.ends[entry].other].best
        ends[entry].reach = scaffold.ends[entry].cells - ends[entry].shared
        at[here].surplus = surplus - least_loss
        if at[here].gate == NO_GATE:
            total += max(0.0, at[here].surplus)
        else:
            at[at[here].gate].surplus += max(0.0, at[here].surplus)
    return total


@lean_part
def _gain(gains: Floats, end: Any, reach: int) -> float:
    return gains[end.slot + end.stride * (reach - 1)] if reach else 0.0


@lean_part
def _share_chain(scaffold: Scaffold, limits: Records, choice: Choice, index: int) -> float:
    """The most gain of reaches from both ends that do not overlap."""
    end = scaffold.ends[index]
    other, own, opposite = scaffold.ends[end.other], limits[index], limits[end.other]
    best, shared, shared_gain, tried = -math.inf, 0, -math.inf, opposite.least
    for reach in range(min(own.most, end.cells - opposite.least), own.least - 1, -1):
        while tried <= min(opposite.most, end.cells - reach):
            if _gain(choice.gains, other, tried) > shared_gain:
                shared, shared_gain = tried, _gain(choice.gains, other, tried)
            tried += 1
        if _gain(choice.gains, end, reach) + shared_gain > best:
            best = _gain(choice.gains, end, reach) + shared_gain
            choice.ends[index].reach, choice.ends[index].shared = reach, shared
    return best
