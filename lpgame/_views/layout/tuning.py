"""The numbers that shape a layout. Angles are in radians."""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class ShapeTuning:
    """The lines of single blocks, and what a map has to make up."""

    curve_step: float = math.radians(4)
    """The turn from one vertex of a curve to the next."""
    petal_share: float = 0.8
    """The share of its angle that a petal fills."""
    roomy: float = 0.75 * math.pi
    """A block with less room than this is narrowed."""
    most_arcs_to_detour: int = 300
    """In a block of up to this many arcs, a line bows round a node in its way."""
    guessed_arc: tuple[float, float] = (0.01, 0.08)
    """The range of an arc to a node without coordinates, as shares of the map's longer side."""
    guessed_loop: tuple[float, float] = (0.03, 0.6)
    """The same for a loop without a line."""
    crowding_squares: int = 20
    """Crowding is measured on this many squares along the drawing's longer side."""


@dataclass(frozen=True)
class FanTuning:
    """How the branches of a diagram share the angle at a point, and then swing into free space."""

    shortest: float = 0.05
    """No arc is drawn shorter than this share of the mean arc."""
    bridge_angle: float = math.pi / 4
    """What a bridge asks for beside a cycle, which asks for half a turn."""
    generosity: float = 12
    """A cycle may take this many times the angle that it owns, so only crowds are narrowed."""
    narrow: float = math.pi / 2
    """The branches of a block with less room than this lean forwards."""
    swing_passes: int = 4
    """How often each hinge is swung."""
    swing_work: int = 30_000_000
    """The most hinges x vertices x passes."""
    clearance: float = 1.15
    """An angle is free if it is empty to this many times a branch's reach."""
    widest_step: float = math.radians(60)
    """The widest angle left between two branches."""
    most_to_swing_singly: int = 6
    """Up to this many branches that fit no angle together are tried one by one."""
    most_to_untangle: int = 250
    """Crossings are removed from diagrams of up to this many lines."""
    untangle_passes: int = 2
    """How often each branch is tried in other places."""


@dataclass(frozen=True)
class StressTuning:
    """The layout of a mesh by stress majorisation."""

    opening: float = 0.9
    """Distances are raised to this power, which opens up triangles that would lie flat."""
    pivots: tuple[int, int] = (12, 150)
    """The fewest and the most pivots."""
    pivot_terms: int = 200_000
    """Between those, pivots x points stays below this."""
    rounds: int = 120
    """The steps of one descent."""
    small: int = 60
    """A mesh of up to this many points is also tried from random positions."""
    starts: int = 8
    """The number of those tries."""


SHAPES = ShapeTuning()
FANS = FanTuning()
STRESS = StressTuning()
