"""Branch and bound over boxes of attacks. Floats only steer it: whole numbers decide what is ruled out."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from discretize.kernels import kernel
from discretize.network import Ints
from validation.checker.outcomes import Deadline
from validation.checker.rationals import scaled_down
from validation.checker.several_traps.boxes.box import (
    BARRED,
    HELD,
    OPEN,
    ROOT,
    TICKS,
    IntBox,
    IntWork,
    charge,
    mark,
    up,
)
from validation.checker.several_traps.boxes.cells import ONE, IntCells, IntGraph, IntMix
from validation.checker.several_traps.boxes.tangent import MOST_APPEAL, ruled_out
from validation.checker.several_traps.boxes.twins import with_twins
from validation.checker.several_traps.measures import JUNCTION, NO_JUNCTION, Interval, Witness
from validation.checker.several_traps.tuning import BOX_CHECK


class _Folding(NamedTuple):
    """For each box of the stack, the weights `folded` onto traps, and how many of `active` are left."""

    folded: Ints
    counts: Ints
    active: Ints


def doubtful_attacks(cells: IntCells, claim: Fraction, deadline: Deadline) -> Iterator[Witness]:
    """Nothing if no attack earns more than `claim`. Otherwise attacks that do, or that rounding leaves open.

    The first is often at the very edge of the claim. After each the search looks for a clearer case.
    """
    graph, mix = with_twins(cells.graph, cells.mix, deadline), cells.mix
    limit = scaled_down(min(max(claim - cells.error, Fraction(0)), Fraction(2)), ONE)
    work, traps = _work(graph, mix), len(mix.first) - 1
    depth = min(BOX_CHECK.depth, 2 + BOX_CHECK.stack_entries // (traps + 4 * len(graph.junction)))
    folded, counts = np.empty((depth, traps + 1), np.int64), np.empty(depth, np.int64)
    folding, step = _Folding(folded, counts, np.arange(len(mix.weight))), ONE >> BOX_CHECK.rounding_bits
    for part, state in _first_boxes(graph, mix, limit):
        ends = len(part.junction)
        stack = IntBox(*(np.empty((depth, width), np.int64) for width in (ends, ends, ends // 2, len(state))))
        stack.least[0], stack.most[0] = 0, np.repeat(part.stop_cell - part.first_cell, 2) * TICKS
        stack.may_cross[0], stack.state[0], folded[0], counts[0] = 1, state, 0, len(mix.weight)
        top = 0
        while top >= 0:
            deadline.check()
            top, stuck = _search(part, mix, work, stack, folding, top, limit)
            if stuck:
                held = np.flatnonzero(stack.state[top] == HELD).tolist() if part is graph else []
                yield _witness(cells, part, stack.least[top].tolist(), held)
                limit, step = limit + step, 4 * step
                if limit > 2 * ONE:
                    return


def _work(graph: IntGraph, mix: IntMix) -> IntWork:
    junctions, traps = len(graph.first_arm), len(mix.first) - 1
    elements, pieces = graph.first_junction + junctions, graph.first_junction + 2 * len(graph.junction) + 8
    sizes = [junctions] * 2 + [elements] * 4 + [len(graph.is_bridge) + 2] + [pieces] * 3 + [traps] * 4
    sizes += [mix.trap.shape[1]]
    shapes = [*sizes, (2, sizes[-1]), (5, junctions), len(graph.junction) + 4]
    work = IntWork(*(np.zeros(shape, np.int64) for shape in shapes))
    work.appeal[:] = MOST_APPEAL // 32
    return work


def _first_boxes(graph: IntGraph, mix: IntMix, limit: int) -> Iterator[tuple[IntGraph, Ints]]:
    """The attacks whose first junction is each in turn, and then those in one chain, by their first cell.

    For the latter the far side of that cell is the only junction of a small graph, and no trap is on it.
    """
    junctions = len(graph.first_arm) - 1
    use = np.bincount(mix.trap.ravel(), np.repeat(mix.weight, mix.trap.shape[1]), len(mix.first) - 1)
    guard = np.bincount(
        mix.element, mix.mass * np.repeat(use, np.diff(mix.first)), graph.first_junction + junctions
    )
    state = np.full(junctions, OPEN)
    for number in np.lexsort((-np.diff(graph.first_arm), -guard[graph.first_junction :])):
        state[number] = HELD
        yield graph, state
        state[number] = BARRED
    small = graph._replace(
        junction=np.array([NO_JUNCTION, 0, 0, NO_JUNCTION]),
        is_bridge=np.array([1, 1]),
        first_arm=np.array([0, 2]),
        arms=np.array([1, 2]),
        first_junction=graph.first_junction + junctions,
        next_twin=np.arange(4),
    )
    for first, stop in zip(graph.first_cell, graph.stop_cell, strict=True):
        for cell in range(first, stop):
            if graph.cell_length[cell:stop].sum() <= limit:
                break
            halves = small._replace(
                first_cell=np.array([cell, cell + 1]), stop_cell=np.array([cell + 1, stop])
            )
            yield halves, np.array([HELD])


def _witness(cells: IntCells, graph: IntGraph, reaches: list[int], junctions: list[int]) -> Witness:
    """What all attacks of a box hold. In a small graph the two chains make one interval."""

    def coordinate(cell: int, ticks: int) -> Fraction:
        _, start, end = cells.exact[cell]
        return start + (end - start) * Fraction(ticks, TICKS)

    intervals: dict[int, list[Interval]] = defaultdict(list)
    for end, reach in enumerate(reaches):
        rim = int((graph.stop_cell if end % 2 else graph.first_cell)[end // 2]) * TICKS
        low, high = (rim - reach, rim) if end % 2 else (rim, rim + reach)
        if reach:
            last = (high - 1) // TICKS
            interval = coordinate(*divmod(low, TICKS)), coordinate(last, high - last * TICKS)
            held = intervals[cells.exact[last][0]]
            held.append(interval if junctions or not held else (held.pop()[0], interval[1]))
    return Witness(intervals, {(JUNCTION, Fraction(number)) for number in junctions})


@kernel
def _search(
    graph: IntGraph, mix: IntMix, work: IntWork, stack: IntBox, folding: _Folding, top: int, limit: int
) -> tuple[int, bool]:
    """Search on for a while. Return the top of the stack, and whether its box cannot be ruled out."""
    folded, counts, active = folding
    steps = 0
    while top >= 0 and steps < BOX_CHECK.steps:
        steps += 100 + len(work.sure) + len(mix.mass) + counts[top] * mix.trap.shape[1]
        box = IntBox(stack.least[top], stack.most[top], stack.may_cross[top], stack.state[top])
        extent = mark(graph, box, work)
        counts[top], survival, costs = charge(mix, work, active, counts[top], folded[top])
        if up(extent.length, survival) > limit:
            return top, True
        if ruled_out(graph, box, work, extent, survival, costs, limit):
            top -= 1
            continue
        end, crossing = _widest_end(graph, box, work, work.tables[0], extent.reached)
        if end < 0 or top + 1 == len(counts):
            return top, True
        for rows in (stack.least, stack.most, stack.may_cross, stack.state, folded):
            for column in range(rows.shape[1]):
                rows[top + 1, column] = rows[top, column]
        counts[top + 1] = counts[top]
        top += 1
        cut = whole = (graph.stop_cell[end // 2] - graph.first_cell[end // 2]) * TICKS
        if crossing:
            box.state[graph.junction[end ^ 1]] = HELD
        else:
            cut = (box.least[end] + box.most[end]) // 2
            if box.most[end] - box.least[end] > TICKS:
                cut = max(cut // TICKS, box.least[end] // TICKS + 1) * TICKS
        # An attack that gets past the cut from a twin has an image that does so from `end`.
        twin = end
        for _ in range(len(graph.next_twin)):
            if _limits(box, twin) == _limits(box, end):
                stack.may_cross[top, twin // 2], stack.most[top, twin] = 0, min(box.most[end], cut)
            twin = graph.next_twin[twin]
            if twin == end:
                break
        box.least[end], box.most[end ^ 1] = cut, min(box.most[end ^ 1], whole - cut)
    return top, False


@kernel
def _limits(box: IntBox, end: int) -> tuple[int, int, int, int, int]:
    return box.least[end], box.most[end], box.least[end ^ 1], box.most[end ^ 1], box.may_cross[end // 2]


@kernel
def _widest_end(graph: IntGraph, box: IntBox, work: IntWork, behind: Ints, reached: int) -> tuple[int, bool]:
    """The end at a held junction with most undecided behind it, and whether to split on crossing."""
    widest, choice, crossing = -1, -1, False
    for index in range(reached - 1, -1, -1):
        number = work.queue[index]
        behind[number] = work.cost[graph.first_junction + number] >> 14
        for end in graph.arms[graph.first_arm[number] : graph.first_arm[number + 1]]:
            near, far, beyond = 0, graph.junction[end ^ 1], 0
            if end == work.came_by[number]:
                continue
            for piece in range(work.first_piece[end // 2], work.first_piece[end // 2 + 1]):
                if work.piece_sides[piece] & (1 << end % 2):
                    cell = work.piece_cell[piece]
                    near += up(
                        (graph.cell_length[cell] >> 8) + (work.cost[cell] >> 14), work.piece_share[piece]
                    )
            leads_on = far != NO_JUNCTION and box.may_cross[end // 2] != 0 and box.state[far] == OPEN
            if leads_on and (work.came_by[number] == ROOT or work.came_by[far] == end ^ 1):
                beyond = behind[far]
            behind[number] += near + beyond
            divisible = box.most[end] - box.least[end] > 1
            if work.came_by[number] == ROOT and near + beyond > widest and (leads_on or divisible):
                widest, choice, crossing = (
                    near + beyond,
                    end,
                    leads_on and (4 * beyond > near or not divisible),
                )
    return choice, crossing
