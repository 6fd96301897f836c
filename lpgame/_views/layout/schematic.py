"""A diagram of a network without coordinates.

Each block has a rigid shape and hinges on its top. From the centre outwards, the branches at each point
share an angle in proportion to their numbers of tips, so a tree is drawn to scale and without crossings.
The branches are then swung into the free space around them.
"""

import cmath
import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from discretize.blocks import block_tree
from discretize.network import Network
from lpgame._views.layout.curves import Points, leaving, widest_gap
from lpgame._views.layout.daylight import Hinge, open_out
from lpgame._views.layout.drawing import Drawing
from lpgame._views.layout.shapes import Lines, block_lines, is_bridge
from lpgame._views.layout.tuning import FANS
from lpgame._views.layout.untangle import untangle


class _Fan(NamedTuple):
    """The branches at a point go around `direction`. They own the angle `wedge`, and nearby have `room`."""

    point: int
    position: complex
    direction: float
    wedge: float
    room: float


class _Branch(NamedTuple):
    block: int
    fan: _Fan


def schematic_drawing(network: Network) -> Drawing:
    builder = _Builder(network)
    builder.build()
    vertices = np.concatenate(list(builder.lines.values()))
    bounds = np.cumsum([0, *map(len, builder.lines.values())])
    hinges = builder.hinges()
    open_out(vertices, bounds, hinges)
    if len(network.arc_ends) >= len(set(network.point_of)) and untangle(vertices, bounds, hinges):
        open_out(vertices, bounds, hinges)
    vertices *= _levelling_turn(vertices)
    if vertices[bounds[list(builder.lines).index(min(builder.lines))]].real > vertices.real.mean():
        vertices = -vertices.conj()  # The first node goes on the left.
    lines = {arc: vertices[bounds[i] : bounds[i + 1]] for i, arc in enumerate(builder.lines)}
    positions = np.zeros(len(network.nodes), dtype=complex)
    for arc, (tail, head) in network.arc_ends.items():
        positions[tail], positions[head] = lines[arc][0], lines[arc][-1]
    nodes = positions[list(network.point_of)]
    return Drawing(
        network, nodes, [lines.get(arc, nodes[[tail, tail]]) for arc, tail in enumerate(network.tails)]
    )


class _Builder:
    """Lays the blocks depth first, so that the arcs of each branch are consecutive in `lines`."""

    def __init__(self, network: Network) -> None:
        self.network, self.tree = network, block_tree(network)
        least = FANS.shortest / len(network.arc_ends)
        self.lengths = {arc: max(network.shares[arc], least) for arc in network.arc_ends}
        self.lines: Lines = {}
        self.first_arc: dict[int, int] = {}
        self.branches: dict[int, list[int]] = defaultdict(list)
        self.tips: list[int] = []
        self.arc_counts: list[int] = []
        central = self.tree.central
        self.core = None if central is None or is_bridge(self.tree.blocks[central]) else central
        for index, block in enumerate(self.tree.blocks):
            below = [child for point in block.points for child in self.branches.get(point, ())]
            cycles = len(block.arcs) - len(block.points)
            self.tips.append(max(1, sum(self.tips[child] for child in below) + cycles + (cycles > 0)))
            self.arc_counts.append(len(block.arcs) + sum(self.arc_counts[child] for child in below))
            if index != self.core:
                self.branches[block.top].append(index)
        for point, blocks in self.branches.items():
            by_size = sorted(blocks, key=lambda block: -self.tips[block])
            self.branches[point] = by_size[1::2][::-1] + by_size[::2]  # The largest go in the middle.

    def build(self) -> None:
        whole = _Fan(self.tree.root, 0, math.pi / 2, math.tau, math.tau)
        waiting = self._share(whole) if self.core is None else [_Branch(self.core, whole)]
        while waiting:
            fans = self._place(waiting.pop())
            waiting += [branch for fan in fans for branch in self._share(fan)]

    def hinges(self) -> list[Hinge]:
        """The points with branches, from the centre outwards. Arcs are numbered as in `lines`."""
        arcs = list(self.lines)
        hinges = []
        for point, blocks in self.branches.items():
            spans = sorted((self.first_arc[b], self.first_arc[b] + self.arc_counts[b]) for b in blocks)
            touching = next(
                (number, ends.index(point))
                for number in range(*spans[0])
                if point in (ends := self.network.arc_ends[arcs[number]])
            )
            hinges.append(Hinge(*touching, spans))
        return sorted(hinges, key=lambda hinge: hinge.spans[0])

    def _share(self, fan: _Fan) -> list[_Branch]:
        """Divide a fan among its branches, anticlockwise."""
        blocks = self.branches[fan.point]
        tips = sum(self.tips[block] for block in blocks)
        angles = wedges = [fan.wedge * self.tips[block] / tips for block in blocks]
        wanted = [FANS.bridge_angle if is_bridge(self.tree.blocks[block]) else math.pi for block in blocks]
        if math.pi in wanted:
            spread = max(fan.wedge, min(fan.room, sum(wanted), FANS.generosity * fan.wedge))
            angles = [angle * spread / sum(wanted) for angle in wanted]
            if len(blocks) == 1 and fan.room > 0.9 * math.pi:
                angles = [math.pi]
        direction = fan.direction - sum(angles) / 2
        branches = []
        for block, angle, wedge in zip(blocks, angles, wedges, strict=True):
            room = min(angle, FANS.generosity * wedge)
            own = fan._replace(direction=direction + angle / 2, wedge=min(angle, wedge), room=room)
            branches.append(_Branch(block, own))
            direction += angle
        return branches

    def _place(self, branch: _Branch) -> list[_Fan]:
        """Draw a block, and return the fans at its points."""
        block, fan = self.tree.blocks[branch.block], branch.fan
        self.first_arc[branch.block] = len(self.lines)
        turn = cmath.rect(1, fan.direction)
        points = [*block.points, block.top] if branch.block == self.core else block.points
        loads = {block.top: self.network.arc_count}
        loads |= {point: sum(self.tips[child] for child in self.branches.get(point, ())) for point in points}
        shape = block_lines(self.network, block, self.lengths, loads, fan.room)
        lines = {arc: fan.position + turn * line for arc, line in shape.items()}
        self.lines |= lines
        around: dict[int, list[Points]] = {point: [] for point in points if point in self.branches}
        for arc, line in lines.items():
            for point, outgoing in zip(self.network.arc_ends[arc], (line, line[::-1]), strict=True):
                if point in around:
                    around[point].append(outgoing)
        if is_bridge(block):
            wedge = min(fan.wedge, math.pi)
            return [_Fan(p, line[0], fan.direction, wedge, 1.5 * math.pi) for p, (line,) in around.items()]
        middle = np.mean([line.mean() for line in lines.values()])
        sum_of_loads = sum(loads[point] for point in around)
        fans = []
        for point, outgoing_lines in around.items():
            position = outgoing_lines[0][0]
            direction, room = widest_gap(map(leaving, outgoing_lines), cmath.phase(position - middle))
            share = loads[point] / max(self.tips[branch.block], sum_of_loads)
            if fan.room < FANS.narrow:
                # Beside a narrow block there is no space, so its branches lean forwards.
                aside = math.remainder(direction - fan.direction, math.tau)
                direction = fan.direction + aside * fan.room / FANS.narrow
            fans.append(_Fan(point, position, direction, min(fan.wedge * share, 0.7 * room), room))
        return fans


def _levelling_turn(vertices: Points) -> complex:
    """The rotation that makes the drawing lowest, unless it is about as high whichever way it lies."""
    turns = np.exp(1j * np.radians(np.arange(0, 180, 1.0)))
    heights = np.array([np.ptp((vertices * turn).imag) for turn in turns])
    return complex(turns[heights.argmin()]) if heights.min() < 0.85 * heights.max() else 1
