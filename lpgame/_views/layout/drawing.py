"""A network laid out in the plane."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from discretize.blocks import incidence
from discretize.network import Network
from discretize.placements import AtNode, Point
from lpgame._views.layout.curves import Points, distances_along, dotted, piece
from lpgame._views.layout.tuning import SHAPES


@dataclass(frozen=True, eq=False)
class Drawing:
    """A position for each node and a line from tail to head for each arc.

    `guessed` counts the nodes of a map that have no coordinates.
    """

    network: Network
    nodes: Points
    lines: list[Points]
    guessed: int = 0

    @cached_property
    def vertices(self) -> Points:
        return np.concatenate(self.lines)

    @cached_property
    def size(self) -> tuple[float, float]:
        return float(np.ptp(self.vertices.real)), float(np.ptp(self.vertices.imag))

    @cached_property
    def drawn_lengths(self) -> list[float]:
        return [float(distances_along(line)[-1]) for line in self.lines]

    @cached_property
    def junctions(self) -> set[int]:
        """The points of the contracted network where three or more arcs meet."""
        return {point for point, arcs in incidence(self.network.arc_ends).items() if len(arcs) > 2}

    @cached_property
    def spacing(self) -> float:
        """The usual distance between neighbouring lines: the area that they visit, over their length."""
        square, length = max(self.size) / SHAPES.crowding_squares, sum(self.drawn_lengths)
        dots = np.concatenate([dotted(line, square / 2) for line in self.lines])
        area = len(np.unique(np.round(dots / square))) * square**2
        return min(area / length, length / max(1, len(self.junctions)) / 2)

    def fitted(self) -> "Drawing":
        """The same drawing, centred on 0 and with a longer side of 1."""
        x, y = self.vertices.real, self.vertices.imag
        centre, side = complex(x.min() + x.max(), y.min() + y.max()) / 2, max(self.size)
        lines = [(line - centre) / side for line in self.lines]
        return replace(self, nodes=(self.nodes - centre) / side, lines=lines)

    def stretch(self, arc: int, start: float, end: float) -> Points:
        """The line of an arc between two shares of its length, start <= end."""
        return self.lines[arc] if (start, end) == (0, 1) else piece(self.lines[arc], start, end)

    def position(self, point: Point) -> complex:
        if isinstance(point, AtNode):
            return complex(self.nodes[self.network.node_index[point.node]])
        return complex(piece(self.lines[point.arc], point.position, point.position)[0])
