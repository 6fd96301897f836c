"""The chains on which attacks branch, and boxes of attacks on them."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from discretize.kernels import lean_kernel
from discretize.network import Floats, Ints
from lpgame._solvers.several_traps.board import LEAF, Board

OPEN, HELD, BARRED = 0, 1, 2
Records = NDArray[Any]

_END = np.dtype([(name, np.int64) for name in ("junction", "far", "other", "cells", "slot", "stride")])
_STANDING = np.dtype([("state", np.int32), ("weight", np.float32)])
_LIMITS = np.dtype([("least", np.int32), ("most", np.int32)])


class Scaffold(NamedTuple):
    """A board's chains, arranged so that every attack worth bounding holds a junction.

    Junction j has the `ends` from `starts[j]` up to `starts[j + 1]`. Each knows its `junction`, its chain's
    `cells`, and the `other` end with its junction, `far`. Cell c has a slot for either side, 2c and 2c + 1,
    and the slots from an end inwards are `slot`, `slot + stride` and so on.

    The board's junctions come first. Each further one stands on a cell boundary, with two chains of its own,
    for the intervals that start in the cell before it. The last junction stands for all leaves.
    """

    lengths: Floats
    starts: Ints
    ends: Records


class MixedBoxes(NamedTuple):
    """Boxes of attacks, a row for each, and in each a mix of its attacks.

    A junction's `state` is held, barred or open, and its `weight` is its chance in the mix. An attack
    reaches from `least` to `most` cells in from a held end, and may cross to an open junction only if `most`
    exceeds the chain's cells. `taken` has the mix's share of each slot.
    """

    junctions: Records
    limits: Records
    taken: NDArray[np.float32]

    def moved(self, count: int) -> "MixedBoxes":
        """The same boxes, with room for `count`."""
        larger = MixedBoxes(*(np.zeros((count, x.shape[1]), x.dtype) for x in self))
        for new, old in zip(larger, self, strict=True):
            new[: len(old)] = old
        return larger

    def keep(self, rows: Ints, start: int) -> None:
        """Put these rows together from `start` on."""
        for array in self:
            array[start : start + len(rows)] = array[rows]


def make_scaffold(board: Board, shortest: float) -> Scaffold:
    """Intervals within one chain that are no longer than `shortest` are left out."""
    rims, owners, junctions = board.rims.tolist(), board.ends.tolist(), board.junctions
    for first, stop in board.rims.reshape(-1, 2).tolist():
        onward = np.cumsum(board.lengths[first:stop][::-1])
        for cell in range(first, first + np.count_nonzero(onward > shortest * (1 - 1e-9))):
            rims += [cell, cell + 1, cell + 1, stop]
            owners += [LEAF, junctions, junctions, LEAF]
            junctions += 1
    junction = np.where(np.array(owners) == LEAF, junctions, owners)
    order = np.argsort(junction, kind="stable")
    rim, is_head = np.array(rims), order % 2
    ends = np.zeros(len(order), _END)
    ends["junction"], ends["far"] = junction[order], junction[order ^ 1]
    ends["other"], ends["cells"] = np.argsort(order)[order ^ 1], abs(rim[order] - rim[order ^ 1])
    ends["slot"], ends["stride"] = 2 * rim[order] - is_head, 2 - 4 * is_head
    return Scaffold(board.lengths, np.searchsorted(ends["junction"], np.arange(junctions + 2)), ends)


def root_order(scaffold: Scaffold) -> Ints:
    """The junctions with most ends first, since barring them does most to break the network up."""
    return np.argsort(-np.diff(scaffold.starts)[:-1], kind="stable")


def make_boxes(scaffold: Scaffold, count: int) -> MixedBoxes:
    return MixedBoxes(
        np.zeros((count, len(scaffold.starts) - 1), _STANDING),
        np.zeros((count, len(scaffold.ends)), _LIMITS),
        np.zeros((count, 2 * len(scaffold.lengths)), np.float32),
    )


def start_box(scaffold: Scaffold, order: Ints, root: int, boxes: MixedBoxes, row: int) -> None:
    """Make a row the attacks whose first junction is `order[root]`."""
    state, junction = boxes.junctions["state"][row], order[root]
    state[:] = BARRED
    state[order[root:]] = OPEN
    state[junction] = HELD
    boxes.junctions["weight"][row], boxes.taken[row] = 0, 0
    boxes.limits["least"][row], boxes.limits["most"][row] = 0, scaffold.ends["cells"] + 1
    own = scaffold.ends[scaffold.starts[junction] : scaffold.starts[junction + 1]]
    boxes.taken[row, own["slot"][own["cells"] > 0]] = 0.5


def held_intervals(scaffold: Scaffold, boxes: MixedBoxes, row: int) -> Iterator[tuple[float, float]]:
    """A real attack like a row's mix: the mean reach from each held end, in units of cells."""
    held = boxes.junctions["state"][row] == HELD
    ends, reaches = scaffold.ends.tolist(), dict[int, float]()
    for end in np.flatnonzero(held[scaffold.ends["junction"]]).tolist():
        _, _, other, cells, slot, stride = ends[end]
        reach = float(boxes.taken[row, slot + stride * np.arange(cells)].sum(dtype=float))
        reaches[end] = reach = min(reach, cells - reaches.get(other, 0))
        rim = (slot + 1) // 2
        if reach > 0:
            yield (rim, rim + reach) if stride > 0 else (rim - reach, rim)


@lean_kernel
def split_boxes(scaffold: Scaffold, boxes: MixedBoxes, rows: Ints, cuts: Ints, start: int) -> None:
    """Split each row at its cut, an end and a reach. It keeps the attacks that stop by there.

    Those that get there go to a new row, from `start` on. A reach beyond the chain's cells is a crossing.
    """
    junctions, limits = boxes.junctions, boxes.limits
    for index in range(len(rows)):
        old, new, end, reach = rows[index], start + index, cuts[index, 0], cuts[index, 1]
        for junction in range(junctions.shape[1]):
            junctions[new, junction] = junctions[old, junction]
        for each in range(limits.shape[1]):
            limits[new, each] = limits[old, each]
        for slot in range(boxes.taken.shape[1]):
            boxes.taken[new, slot] = boxes.taken[old, slot]
        cells, far = scaffold.ends[end].cells, scaffold.ends[end].far
        limits[old, end].most = limits[new, end].least = min(reach, cells)
        if reach > cells:
            junctions[new, far].state = HELD
            # These mixes may rest on a way in that is gone, so they start afresh.
            junctions[old, far].weight = 1e-30
            for onward in range(scaffold.starts[far], scaffold.starts[far + 1]):
                neighbour = junctions[new, scaffold.ends[onward].far]
                neighbour.weight = min(neighbour.weight, 1e-30)
