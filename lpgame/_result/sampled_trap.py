"""One trap of a placement that was drawn."""

from dataclasses import dataclass

from discretize.network import Node


@dataclass(frozen=True, kw_only=True)
class SampledTrap:
    """Where one trap goes on one day. What does not apply, or is not known, is None.

    Attributes
    ----------
    day, trap : int
        Both count from 1.
    arc : int or None
        The arc's place in the network's list, from 0, unless the trap is at a node.
    arc_name : str or None
        The arc's name.
    node : str or int
        The node that the trap is at, or that `distance` is measured from.
    towards : str, int or None
        The arc's other end.
    distance : float
        The way from `node` along the arc, in the network's unit. It is 0 at a node.
    x, y : float or None
        The position in the network's own coordinates.
    longitude, latitude : float or None
        The position in WGS 84.
    """

    day: int
    trap: int
    arc: int | None = None
    arc_name: str | None = None
    node: Node
    towards: Node | None = None
    distance: float = 0.0
    x: float | None = None
    y: float | None = None
    longitude: float | None = None
    latitude: float | None = None
