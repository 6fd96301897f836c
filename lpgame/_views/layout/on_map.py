"""A drawing that follows the network's own coordinates and lines."""

import cmath
import math
from collections import defaultdict, deque

import numpy as np

from discretize.blocks import incidence
from discretize.network import Network
from lpgame._views.geography import degrees_per_unit, node_positions
from lpgame._views.layout.curves import Points, leaving, ring, widest_gap
from lpgame._views.layout.drawing import Drawing
from lpgame._views.layout.shapes import parallel_bows
from lpgame._views.layout.tuning import SHAPES


def map_drawing(network: Network) -> Drawing | None:
    """The map, unless most nodes lack coordinates or the whole network is at one position."""
    known = {node: complex(*xy) for node, xy in enumerate(node_positions(network)) if xy is not None}
    if 2 * len(known) < len(network.nodes):
        return None
    given = {arc: np.array(line) @ [1, 1j] for arc, line in enumerate(network.geometry or ()) if line}
    everything = np.concatenate([np.array(list(known.values())), *given.values()])
    flat = _Flattening(everything, degrees_per_unit(network.crs))
    if not flat.usable:
        return None
    positions = dict(zip(known, flat(np.array(list(known.values()))).tolist(), strict=True))
    builder = _Map(network, positions, {arc: flat(line) for arc, line in given.items()})
    builder.guess_positions()
    builder.join_nodes()
    builder.add_loops()
    nodes = np.array([positions[node] for node in range(len(network.nodes))])
    return Drawing(
        network, nodes, [builder.lines[arc] for arc in range(network.arc_count)], len(nodes) - len(known)
    )


class _Flattening:
    """Takes coordinates to a plane in which the network is centred on 0, with a longer side of 1.

    Longitude is shortened to its true scale at the middle latitude, and is cut where there is no node.
    """

    def __init__(self, points: Points, degrees: float) -> None:
        self.degrees = degrees or 1.0
        self.cut: float | None = None
        self.centre, self.side, self.narrowing = 0j, 1.0, 1.0
        if degrees:
            angles = points * degrees
            self.cut = math.degrees(widest_gap(np.radians(angles.real).tolist(), math.pi)[0])
            self.narrowing = max(0.05, math.cos(math.radians(angles.imag.min() + angles.imag.max()) / 2))
        plane = self(points)
        (left, right), (bottom, top) = ((float(v.min()), float(v.max())) for v in (plane.real, plane.imag))
        self.centre, self.side = complex(left + right, bottom + top) / 2, max(right - left, top - bottom)
        self.usable = 1e-300 < self.side < math.inf and cmath.isfinite(self.centre)

    def __call__(self, points: Points) -> Points:
        points = points * self.degrees
        x = points.real if self.cut is None else (points.real - self.cut) % 360
        return (self.narrowing * x + 1j * points.imag - self.centre) / self.side


class _Map:
    """Fills in the positions and lines that the network does not give."""

    def __init__(self, network: Network, positions: dict[int, complex], lines: dict[int, Points]) -> None:
        self.network, self.positions = network, positions
        self.ends = dict(enumerate(zip(network.tails, network.heads, strict=True)))
        self.around = incidence(self.ends)
        # A straight line says no more than its ends do, and may have to make way for a parallel arc.
        self.lines = {arc: line for arc, line in lines.items() if len(line) > 2 and (line != line[0]).any()}
        ratios = [
            abs(positions[tail] - positions[head]) / network.shares[arc]
            for arc, (tail, head) in self.ends.items()
            if network.lengths[arc] and tail != head and tail in positions and head in positions
        ]
        self.scale = float(np.median(ratios)) if ratios else 1.0

    def guess_positions(self) -> None:
        """Put each node without coordinates among its neighbours, or beside its only one."""
        positions = self.positions
        waiting = deque(positions if len(positions) < len(self.network.nodes) else ())
        taken = set(positions.values())
        while waiting:
            anchor = waiting.popleft()
            for arc, node in self.around[anchor]:
                if node in positions:
                    continue
                placed = {positions[other] for _, other in self.around[node] if other in positions}
                step = self._drawn_length(arc, SHAPES.guessed_arc)
                if len(placed) == 1:
                    position = positions[anchor] + cmath.rect(step, self._free_angle(anchor)[0])
                else:
                    position = sum(placed) / len(placed)
                    aside = cmath.rect(step / 3, cmath.phase(position - positions[anchor]) + math.pi / 2)
                    position += aside
                    while position in taken:
                        position += aside
                positions[node] = position
                taken.add(position)
                waiting.append(node)

    def join_nodes(self) -> None:
        between: dict[frozenset[complex], list[int]] = defaultdict(list)
        for arc in sorted(self.ends.keys() - self.lines.keys(), key=self.network.lengths.__getitem__):
            start, end = (self.positions[node] for node in self.ends[arc])
            if start != end:
                between[frozenset((start, end))].append(arc)
            elif not self.network.lengths[arc]:
                self.lines[arc] = np.array([start, end])
        for arcs in between.values():
            start, end = (self.positions[node] for node in self.ends[arcs[0]])
            for arc, line in zip(arcs, parallel_bows(start, end, len(arcs)), strict=True):
                self.lines[arc] = line if self.positions[self.ends[arc][0]] == start else line[::-1]

    def add_loops(self) -> None:
        """The arcs that remain start and end at one position."""
        loops: dict[complex, list[int]] = defaultdict(list)
        for arc in sorted(self.ends.keys() - self.lines.keys()):
            loops[self.positions[self.ends[arc][0]]].append(arc)
        for position, arcs in loops.items():
            middle, room = self._free_angle(*{node for arc in arcs for node in self.ends[arc]})
            each = room / len(arcs)
            for index, arc in enumerate(arcs):
                turn = cmath.rect(1, middle - room / 2 + (index + 0.5) * each)
                self.lines[arc] = position + turn * ring(self._drawn_length(arc, SHAPES.guessed_loop), each)

    def _drawn_length(self, arc: int, limits: tuple[float, float]) -> float:
        return min(max(self.scale * self.network.shares[arc], limits[0]), limits[1])

    def _free_angle(self, *nodes: int) -> tuple[float, float]:
        """The middle and width of the widest angle between the arcs at nodes that share a position."""
        here = self.positions[nodes[0]]
        directions = []
        for node in nodes:
            for arc, other in self.around[node]:
                if arc in self.lines and self.network.lengths[arc]:
                    ways = (self.lines[arc], self.lines[arc][::-1])
                    directions += [
                        leaving(x) for x, end in zip(ways, self.ends[arc], strict=True) if end == node
                    ]
                elif self.positions.get(other, here) != here:
                    directions.append(cmath.phase(self.positions[other] - here))
        return widest_gap(directions, cmath.phase(here))
