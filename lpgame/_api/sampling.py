"""Placements drawn from a solution's defender, described so that someone can go and set them."""

import numbers
import random
from dataclasses import dataclass, replace

from discretize.errors import InputError
from discretize.network import Network, Node, Position
from discretize.placements import AtNode, AtPoint, Point
from lpgame._api.solution import Solution
from lpgame._api.source import as_solution
from lpgame._base.files import PathLike
from lpgame._views.geography import node_positions, on_globe, position_along

_MOST_TRAPS = 1_000_000


@dataclass(frozen=True, kw_only=True)
class SampledTrap:
    """Where one trap goes on one day. Days and traps count from 1.

    The trap is on `arc`, at `distance` from `node` on the way to `towards`, in the network's unit. For a trap
    at `node` itself the distance is 0, and `arc` and `towards` are None.

    `x` and `y` are in the network's own coordinates. They, and `longitude` and `latitude`, are None where
    they are not known.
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


def sample(solution: Solution | PathLike, days: int = 1, *, seed: int | None = None) -> list[SampledTrap]:
    """Draw an independent placement for each day, and return all their traps in order.

    Args:
        solution: A solution, or its file.
        days: The number of placements.
        seed: Makes the draws repeatable, and so predictable. Without it they come from the operating
            system's source of randomness.
    """
    solution = as_solution(solution)
    if not _is_whole(days) or days < 1:
        raise InputError(f"the number of days must be a positive whole number, not {days!r}")
    if days * solution.traps > _MOST_TRAPS:
        raise InputError(f"{days:,} days would make more than {_MOST_TRAPS:,} rows, the limit")
    if seed is not None and (not _is_whole(seed) or seed < 0):
        raise InputError(f"the seed must be a whole number that is not negative, not {seed!r}")
    rng = random.SystemRandom() if seed is None else random.Random(int(seed))
    network = solution.network
    positions = node_positions(network)
    return [
        _described(network, positions, point, day, trap)
        for day in range(1, days + 1)
        for trap, point in enumerate(solution.defender.sample(network, rng), 1)
    ]


def _is_whole(value: object) -> bool:
    return isinstance(value, numbers.Integral) and not isinstance(value, bool)


def _described(
    network: Network, positions: list[Position | None], point: Point, day: int, trap: int
) -> SampledTrap:
    if isinstance(point, AtPoint) and (point.position in (0, 1) or not network.lengths[point.arc]):
        point = AtNode(network.nodes[(network.heads if point.position == 1 else network.tails)[point.arc]])
    if isinstance(point, AtNode):
        row = SampledTrap(day=day, trap=trap, node=point.node)
        position = positions[network.node_index[point.node]]
    else:
        tail, head, length = network.arcs[point.arc]
        name = network.arc_names[point.arc] if network.arc_names else None
        distance = float(point.position * length)
        row = SampledTrap(
            day=day, trap=trap, arc=int(point.arc), arc_name=name, node=tail, towards=head, distance=distance
        )
        line = _line(network, positions, point.arc)
        position = position_along(line, point.position, network.crs) if line else None
    if position is None:
        return row
    longitude, latitude = on_globe(position, network.crs) or (None, None)
    return replace(row, x=float(position[0]), y=float(position[1]), longitude=longitude, latitude=latitude)


def _line(network: Network, positions: list[Position | None], arc: int) -> tuple[Position, ...] | None:
    """The arc's own line, or else the straight one. Nothing says where a loop without a line runs."""
    if network.geometry and network.geometry[arc]:
        return network.geometry[arc]
    tail, head = network.tails[arc], network.heads[arc]
    start, end = positions[tail], positions[head]
    return (start, end) if start and end and tail != head else None
