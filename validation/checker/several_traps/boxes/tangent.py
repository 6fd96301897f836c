"""The test that rules a box out: a x length + b x survival <= h gives length x survival <= h^2 / (4 a b)."""

from discretize.kernels import kernel
from validation.checker.several_traps.boxes.box import (
    FROM_HEAD,
    FROM_TAIL,
    ROOT,
    UNREACHED,
    IntBox,
    IntExtent,
    IntWork,
    down,
    up,
)
from validation.checker.several_traps.boxes.cells import ONE, IntGraph
from validation.checker.several_traps.measures import NO_JUNCTION
from validation.checker.several_traps.tuning import BOX_CHECK

MOST_APPEAL = ONE
_LEAST_APPEAL = ONE >> 10
_NEVER = -64 * ONE
_OWN, _OWN_LENGTH, _LOOSE, _LOOSE_LENGTH, _ENTERED = range(5)

_Gain = tuple[int, int]


@kernel
def ruled_out(
    graph: IntGraph, box: IntBox, work: IntWork, extent: IntExtent, survival: int, costs: int, limit: int
) -> bool:
    """Whether no attack of the box earns more than `limit`. Floats choose a and b, and any are sound."""
    reached, length, more = extent
    if up(length + more, survival) <= limit:
        return True
    short, long = (length / ONE, survival / ONE), ((length + more) / ONE, (survival - costs) / ONE)
    x, s = _peak(short, long)
    for _ in range(BOX_CHECK.tangents):
        if x * s > limit / ONE:
            return False
        if x <= 0 or s <= 0:
            x, s = long[0], short[1]
        a = min(ONE - 1, max(1, int(s / (x + s) * ONE)))
        b = ONE - a
        gain, gained_length = _most_gain(graph, box, work, reached, a, b)
        _shift_appeal(graph, work, reached)
        height = up(a, length) + up(b, survival) + gain
        if height < ONE and up(height, height) <= down(down(4 * a, b), limit):
            return True
        x = (length + gained_length) / ONE
        corner = (x, (height - a * x) / b)
        left, right = _peak(short, corner), _peak(corner, long)
        if left[0] * left[1] > right[0] * right[1]:
            long, (x, s) = corner, left
        else:
            short, (x, s) = corner, right
    return False


@kernel
def _peak(one: tuple[float, float], other: tuple[float, float]) -> tuple[float, float]:
    """Where the product of the coordinates is largest on a segment."""
    run, rise = other[0] - one[0], other[1] - one[1]
    share = 1.0 if other[0] * other[1] > one[0] * one[1] else 0.0
    if run * rise < 0:
        share = min(1.0, max(0.0, -(one[0] / run + one[1] / rise) / 2))
    return one[0] + share * run, one[1] + share * rise


@kernel
def _plus(one: _Gain, other: _Gain) -> _Gain:
    return one[0] + other[0], one[1] + other[1]


@kernel
def _minus(one: _Gain, other: _Gain) -> _Gain:
    return one[0] - other[0], one[1] - other[1]


@kernel
def _larger(one: _Gain, other: _Gain) -> _Gain:
    return other if other[0] > one[0] else one


@kernel
def _most_gain(graph: IntGraph, box: IntBox, work: IntWork, reached: int, a: int, b: int) -> _Gain:
    """At least the most that a x length - b x cost can be on the undecided part, with about its length.

    A junction's *own* gain needs the junction. Its *loose* gain is granted once the last bridge before it is
    crossed. A chain on a cycle is worth `tails`, `heads` or `either` if its tail, head or both are held.
    """
    came_by, cost, tables, taken, nothing = work.came_by, work.cost, work.tables, work.taken, (0, 0)
    tables[:] = 0
    total = nothing
    for index in range(reached - 1, -1, -1):
        number = work.queue[index]
        own, loose, way_in = nothing, (tables[_LOOSE, number], tables[_LOOSE_LENGTH, number]), (_NEVER, 0)
        for end in graph.arms[graph.first_arm[number] : graph.first_arm[number + 1]]:
            chain, far = end // 2, graph.junction[end ^ 1]
            taken[end] = 0
            if graph.is_bridge[chain] and came_by[number] == end:
                continue
            first, stop = work.first_piece[chain], work.first_piece[chain + 1]
            across = tails = heads = either = nothing
            for piece in range(first, stop):
                cell, share, sides = work.piece_cell[piece], work.piece_share[piece], work.piece_sides[piece]
                length = up(graph.cell_length[cell], share)
                gain = (up(a, length) - down(b, down(cost[cell], share)), length)
                across = _plus(across, gain)
                if sides & FROM_TAIL and across[0] > tails[0]:
                    tails = across
                    taken[end] = taken[end] if end % 2 else piece + 1 - first
                if sides & FROM_HEAD:
                    heads, either = _larger(nothing, _plus(heads, gain)), _plus(either, gain)
                    if end % 2:
                        taken[end] = taken[end] + 1 if heads[0] else 0
                either = _larger(tails, either)
            near, opposite = (heads, tails) if end % 2 else (tails, heads)
            if far == NO_JUNCTION or came_by[far] == UNREACHED:
                own = _plus(own, near)
            elif not graph.is_bridge[chain]:
                own = _plus(own, _minus(either, opposite))
                if end % 2:
                    loose = _plus(loose, _minus(_plus(tails, heads), either))
                if box.may_cross[chain]:
                    way_in = _larger(way_in, _minus(across, either))
            elif came_by[far] != ROOT:
                onward = _plus(across, (tables[_OWN, far], tables[_OWN_LENGTH, far]))
                own = _plus(own, _larger(near, onward))
                if onward[0] > near[0]:
                    tables[_ENTERED, far], taken[end] = 1, stop - first
        if came_by[number] == ROOT:
            total = _plus(total, _plus(own, loose))
            continue
        own = _minus(own, (down(b, cost[graph.first_junction + number]), 0))
        if graph.is_bridge[came_by[number] // 2]:
            tables[_OWN, number], tables[_OWN_LENGTH, number] = _plus(own, loose)
        else:
            own = _larger(nothing, _plus(own, way_in))
            parent = graph.junction[came_by[number] ^ 1]
            tables[_ENTERED, number] = own[0] > 0
            tables[_LOOSE, parent] += own[0] + loose[0]
            tables[_LOOSE_LENGTH, parent] += own[1] + loose[1]
    return total


@kernel
def _shift_appeal(graph: IntGraph, work: IntWork, reached: int) -> None:
    """Charge more of each placement to what was just taken. This affects the speed alone."""
    appeal, entered, taken, junction = work.appeal, work.tables[_ENTERED], work.taken, graph.junction
    for number in work.queue[:reached]:
        end = work.came_by[number]
        if end == ROOT:
            entered[number] = 1
        elif graph.is_bridge[end // 2]:
            entered[number] &= entered[junction[end ^ 1]]
        element = graph.first_junction + number
        appeal[element] = _shifted(appeal[element], entered[number] != 0)
    for chain in range(len(graph.is_bridge)):
        first, stop = work.first_piece[chain], work.first_piece[chain + 1]
        for piece in range(first, stop):
            sides, wanted = work.piece_sides[piece], False
            if sides & FROM_TAIL and entered[junction[2 * chain]]:
                wanted = piece - first < taken[2 * chain]
            if sides & FROM_HEAD and entered[junction[2 * chain + 1]]:
                wanted |= stop - piece <= taken[2 * chain + 1]
            appeal[work.piece_cell[piece]] = _shifted(appeal[work.piece_cell[piece]], wanted)


@kernel
def _shifted(appeal: int, wanted: bool) -> int:
    return min(MOST_APPEAL, appeal + appeal // 10) if wanted else max(_LEAST_APPEAL, appeal - appeal // 11)
