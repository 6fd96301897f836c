"""A ceiling, in whole numbers, on the sum of the items' gains over any attack in a box.

An attack in a box holds the nodes that are `INSIDE`, which are joined by whole links, and some `FREE` ones.
Grow a tree through it from the inside: each free node that it holds then has a link of its own, taken whole.

Call u the *keeper* of v if it is the last node that every way from the inside to v passes. Charge each link's
gain to its nodes. If one of them is inside or keeps the other, it gets what the link gives with it alone, and
the other gets the rest. Otherwise each gets what the link gives with it alone, which is no less in all. A
free node then changes one link to whole. From the last nodes back, each counts for its keeper if it gains.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discretize.kernels import lean_part
from discretize.network import Ints
from validation.checker.several_traps.repelling.graph import CELLS, FIRST, NODE, STEP, LinkGraph

FREE, INSIDE, OUTSIDE = 0, 1, 2
UNREACHED, THE_INSIDE = -2, -1
_NO_GAIN = -(2**62)

_NODE_NOTE = np.dtype([(name, np.int64) for name in ("listed", "place", "keeper", "gain", "chosen")])
_SIDE_NOTE = np.dtype([(name, np.int64) for name in ("lone", "lone_gain", "depth", "facing")])


class Limits(NamedTuple):
    """A box. From a side of a node that it holds, an attack takes from `low` to `high` cells.

    It may go on to a free node only if `high` is more than the link's cells.
    """

    states: NDArray[np.int8]
    low: NDArray[np.int32]
    high: NDArray[np.int32]


class Notes(NamedTuple):
    """The nodes in reach are `listed` by breadth, each at its `place`. `gains` are the items'.

    A side takes `lone` cells for `lone_gain` if its node alone is held. In the attack that attains the
    ceiling, a `chosen` node takes `depth` cells there, and the other side `facing` if that is its to say.
    """

    nodes: NDArray[Any]
    sides: NDArray[Any]
    gains: Ints


def make_notes(graph: LinkGraph) -> Notes:
    counts = len(graph.starts), len(graph.sides), len(graph.lengths)
    return Notes(
        np.zeros(counts[0], _NODE_NOTE), np.zeros(counts[1], _SIDE_NOTE), np.zeros(counts[2], np.int64)
    )


@lean_part
def find_keepers(graph: LinkGraph, box: Limits, notes: Notes) -> int:
    """List the nodes in reach and return their number. A keeper moves back until it is on every way in."""
    nodes, count = notes.nodes, 0
    for node in range(len(box.states)):
        nodes[node].keeper = UNREACHED
        if box.states[node] == INSIDE:
            nodes[count].listed, nodes[node].place, nodes[node].keeper = node, count, THE_INSIDE
            count += 1
    inside, place = count, 0
    while place < count:
        node = nodes[place].listed
        for side in graph.around[graph.starts[node] : graph.starts[node + 1]]:
            far = graph.sides[side ^ 1, NODE]
            if nodes[far].keeper == UNREACHED and _crosses(graph, box, side):
                nodes[count].listed, nodes[far].place = far, count
                nodes[far].keeper = node if place >= inside else THE_INSIDE
                count += 1
        place += 1
    changed = True
    while changed:
        changed = False
        for place in range(inside, count):
            node = nodes[place].listed
            keeper = nodes[node].keeper
            for side in graph.around[graph.starts[node] : graph.starts[node + 1]]:
                other = graph.sides[side ^ 1, NODE]
                if keeper >= 0 and nodes[other].keeper != UNREACHED and _crosses(graph, box, side ^ 1):
                    other = THE_INSIDE if box.states[other] == INSIDE else other
                    while other != keeper:
                        if keeper < 0 or (other >= 0 and nodes[other].place > nodes[keeper].place):
                            other = nodes[other].keeper
                        else:
                            keeper = nodes[keeper].keeper
            changed |= keeper != nodes[node].keeper
            nodes[node].keeper = keeper
    return count


@lean_part
def _crosses(graph: LinkGraph, box: Limits, side: int) -> bool:
    return box.high[side] > graph.sides[side, CELLS] and box.states[graph.sides[side ^ 1, NODE]] == FREE


@lean_part
def has_last_word(graph: LinkGraph, box: Limits, notes: Notes, side: int) -> bool:
    """Whether the other side's node is held whenever this one's is, and this side gets the rest."""
    node, far = graph.sides[side, NODE], graph.sides[side ^ 1, NODE]
    if node == far or box.states[node] == box.states[far] == INSIDE:
        return side % 2 == 1
    return box.states[far] == INSIDE or notes.nodes[node].keeper == far


@lean_part
def ceiling(graph: LinkGraph, box: Limits, notes: Notes, count: int) -> int:
    nodes, sides, cells = notes.nodes, notes.sides, len(graph.lengths) - len(box.states)
    for place in range(count):
        node = nodes[place].listed
        nodes[node].gain = notes.gains[cells + node]
        for side in graph.around[graph.starts[node] : graph.starts[node + 1]]:
            most = min(box.high[side], graph.sides[side, CELLS])
            sides[side].lone, sides[side].lone_gain = _best_depth(graph, notes, side, box.low[side], most)
    total = 0
    for place in range(count - 1, -1, -1):
        node = nodes[place].listed
        best_change, entry = _NO_GAIN, -1
        for side in graph.around[graph.starts[node] : graph.starts[node + 1]]:
            own, other, size = sides[side], sides[side ^ 1], graph.sides[side, CELLS]
            far, charged = graph.sides[side ^ 1, NODE], own.lone_gain
            own.depth, own.facing = own.lone, other.lone
            if own.lone + other.lone > size and has_last_word(graph, box, notes, side):
                charged = _NO_GAIN
                for facing in range(box.low[side ^ 1], min(box.high[side ^ 1], size - box.low[side]) + 1):
                    depth, gain = _best_depth(
                        graph, notes, side, box.low[side], min(box.high[side], size - facing)
                    )
                    gain += _sum(graph, notes, side ^ 1, facing) - other.lone_gain
                    if gain > charged:
                        charged, own.depth, own.facing = gain, depth, facing
            nodes[node].gain += charged
            comes_first = far != node and nodes[far].keeper != node and nodes[far].keeper != UNREACHED
            if comes_first and _crosses(graph, box, side ^ 1):
                change = _sum(graph, notes, side, size) - other.lone_gain - charged
                if change > best_change:
                    best_change, entry = change, side
        if box.states[node] == INSIDE:
            total += nodes[node].gain
            continue
        sides[entry].facing = sides[entry ^ 1].lone
        sides[entry].depth = graph.sides[entry, CELLS] - sides[entry].facing
        nodes[node].gain += best_change
        if nodes[node].keeper == THE_INSIDE:
            total += max(0, nodes[node].gain)
        else:
            nodes[nodes[node].keeper].gain += max(0, nodes[node].gain)
    return total


@lean_part
def _sum(graph: LinkGraph, notes: Notes, side: int, depth: int) -> int:
    total = 0
    for index in range(depth):
        total += notes.gains[graph.sides[side, FIRST] + index * graph.sides[side, STEP]]
    return total


@lean_part
def _best_depth(graph: LinkGraph, notes: Notes, side: int, least: int, most: int) -> tuple[int, int]:
    """Gain is linear within a cell, so a whole number of cells is best."""
    best, best_gain, gain = 0, _NO_GAIN, 0
    for depth in range(most + 1):
        if depth:
            gain += notes.gains[graph.sides[side, FIRST] + (depth - 1) * graph.sides[side, STEP]]
        if depth >= least and gain > best_gain:
            best, best_gain = depth, gain
    return best, best_gain
