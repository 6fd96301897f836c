"""A network as a graph of short cells, held in arrays so that 100,000 arcs take no time."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from discretize.attacks import Attack, Part
from discretize.network import Floats, Ints, Network
from discretize.placements import OnStretch, Spot, Trap, spread
from lpgame._solvers.several_traps.even.tuning import EVEN


class CellGraph(NamedTuple):
    """Cell c has `lengths[c]` and the points `ends[c]`. Point p has the cells `around` from `first[p]`."""

    lengths: Floats
    ends: Ints
    first: Ints
    around: Ints


class CutNetwork:
    """Arcs cut into equal cells, for `traps` traps. Attacks cannot pass the `closed` points."""

    def __init__(self, network: Network, traps: int, closed: Collection[int] = ()) -> None:
        self.network, self.traps = network, traps
        arcs, outer = np.array(list(network.arc_ends)), np.array(list(network.arc_ends.values()))
        shares = np.array(network.shares)[arcs]
        counts = np.ceil(shares * traps * EVEN.cells_per_trap).astype(np.int64)
        owner = np.repeat(np.arange(len(arcs)), counts)
        cells = np.arange(len(owner))
        place, counts = cells - (np.cumsum(counts) - counts)[owner], counts[owner]
        self._arcs, self._shares = arcs[owner], np.column_stack([place, place + 1]) / counts[:, None]
        inner = len(network.nodes) + np.column_stack([cells - 1, cells])
        ends = np.where(self._shares == [0, 1], outer[owner], inner)
        # Each cell at a closed point gets a dead end of its own.
        shut = np.isin(ends, list(closed))
        ends[shut] = len(network.nodes) + len(cells) + np.arange(shut.sum())
        first, around = np.append(0, np.cumsum(np.bincount(ends.ravel()))), ends.argsort(None, "stable") // 2
        self.graph = CellGraph(shares[owner] / counts, ends, first, around)

    def middles(self) -> list[tuple[int, float]]:
        """The arc of each cell, and the share of it at which the cell's middle lies."""
        return list(zip(self._arcs.tolist(), self._shares.mean(axis=1).tolist(), strict=True))

    def attack(self, cells: Ints) -> Attack:
        """The attack on a connected set of cells."""
        parts = map(Part, self._arcs[cells].tolist(), *self._shares[cells].T.tolist())
        joints = np.bincount(self.graph.ends[cells].ravel())[: len(self.network.nodes)] > 1
        return Attack.from_pieces(self.network, (), parts, np.flatnonzero(joints).tolist())

    def uniform_on(self, cells: Ints, lengths: Floats) -> Trap:
        """The trap that goes to each cell in proportion to `lengths`. Whole cells of an arc are joined."""
        order = cells.argsort()
        cells, lengths = cells[order], lengths[order]
        whole = lengths == self.graph.lengths[cells]
        goes_on = (np.diff(cells) == 1) & (np.diff(self._arcs[cells]) == 0) & whole[1:] & whole[:-1]
        starts = np.flatnonzero(np.append(True, ~goes_on))
        first, last = cells[starts], cells[np.append(starts[1:], len(cells)) - 1]
        stretches = (
            self._arcs[first].tolist(),
            self._shares[first, 0].tolist(),
            self._shares[last, 1].tolist(),
        )
        spots: list[Spot] = list(map(OnStretch, *stretches))
        return spread(zip(np.add.reduceat(lengths, starts).tolist(), spots, strict=True))
