"""Chains: runs of arcs laid along one coordinate, which measures length on the scale of total length 1."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from discretize.attacks import Attack, Part
from discretize.blocks import Ends, incidence
from discretize.network import Network
from discretize.placements import AtNode, AtPoint, OnStretch, Spot


class Step(NamedTuple):
    """An arc, walked from its tail if `forward`."""

    arc: int
    forward: bool


class Bead(NamedTuple):
    """A point, with any arcs and further points that are taken whenever it is. `length` is theirs."""

    point: int
    length: float = 0.0
    arcs: Sequence[int] = ()
    points: Sequence[int] = ()


@dataclass
class Pieces:
    """The pieces of an attack while it is being put together."""

    arcs: list[int] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    points: list[int] = field(default_factory=list)

    def add(self, bead: Bead) -> None:
        self.arcs += bead.arcs
        self.points += [bead.point, *bead.points]

    def attack(self, network: Network) -> Attack:
        return Attack.from_pieces(network, self.arcs, self.parts, self.points)


@dataclass(frozen=True, eq=False)
class Chain:
    """The arcs and beads between two points, `tail` and `head`, which are not part of it."""

    network: Network
    tail: int
    head: int
    items: Sequence[Step | Bead]

    @cached_property
    def bounds(self) -> list[float]:
        """Item i lies between `bounds[i]` and `bounds[i + 1]`."""
        shares = self.network.shares
        return [0.0, *accumulate(shares[x.arc] if isinstance(x, Step) else x.length for x in self.items)]

    @property
    def length(self) -> float:
        return self.bounds[-1]

    def bead_around(self, x: float) -> tuple[float, float] | None:
        """The ends of the bead that has x strictly inside it, if there is one."""
        index = bisect_right(self.bounds, x) - 1
        if index < len(self.items) and isinstance(self.items[index], Bead) and self.bounds[index] < x:
            return self.bounds[index], self.bounds[index + 1]
        return None

    def cover(self, start: float, end: float, pieces: Pieces) -> None:
        """Add the open interval to `pieces`. A bead that it enters is taken whole."""
        for item, _, low, high in self._overlaps(start, end):
            if isinstance(item, Bead):
                pieces.add(item)
            elif (low, high) == (0, 1):
                pieces.arcs.append(item.arc)
            else:
                pieces.parts.append(Part(item.arc, *((low, high) if item.forward else (1 - high, 1 - low))))

    def spots(self, start: float, end: float) -> list[tuple[float, Spot]]:
        """The interval as spots weighted by length, in order. A bead's length goes to its point."""
        weighted: list[tuple[float, Spot]] = []
        for item, length, low, high in self._overlaps(start, end):
            if length <= 0:
                continue
            if isinstance(item, Bead):
                weighted.append((length, AtNode(self.network.nodes[item.point])))
                continue
            if not item.forward:
                low, high = 1 - low, 1 - high
            weighted.append(
                (length, OnStretch(item.arc, low, high) if low != high else AtPoint(item.arc, low))
            )
        return weighted

    def _overlaps(self, start: float, end: float) -> Iterator[tuple[Step | Bead, float, float, float]]:
        """Each item that the interval meets, with the length met and the shares between which it is met."""
        if start >= end:
            return
        bounds = self.bounds
        first = bisect_right(bounds, start) - 1 if start > 0 else 0
        stop = bisect_left(bounds, end) if end < self.length else len(self.items)
        for index in range(first, stop):
            left, right = bounds[index], bounds[index + 1]
            low = (start - left) / (right - left) if start > left else 0.0
            high = (end - left) / (right - left) if end < right else 1.0
            yield self.items[index], min(end, right) - max(start, left), float(low), float(high)


def trace_chains(
    network: Network, ends: Ends, keep: Collection[int] = (), beads: Mapping[int, Bead] | None = None
) -> list[Chain]:
    """Join the arcs of a connected graph into chains by suppressing its points of degree 2, save `keep`.

    A suppressed point becomes its entry in `beads`, or a bead without length. A circle keeps one point.
    """
    around = incidence(ends)
    stops = {point: None for point, arcs in around.items() if len(arcs) != 2 or point in keep}
    stops = stops or {next(iter(around)): None}
    beads = beads or {}
    chains = []
    used: set[int] = set()
    for tail in stops:
        for arc, point in around[tail]:
            if arc in used:
                continue
            items: list[Step | Bead] = [Step(arc, ends[arc][0] == tail)]
            while point not in stops:
                arc, onward = next(pair for pair in around[point] if pair[0] != arc)
                items += [beads.get(point) or Bead(point), Step(arc, ends[arc][0] == point)]
                point = onward
            used.add(arc)
            chains.append(Chain(network, tail, point, items))
    return chains
