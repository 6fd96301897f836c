"""Placements drawn from a solution's defender, described so that someone can go and set them."""

import numbers
import random
from dataclasses import replace

from discretize.errors import InputError
from discretize.network import Network, Position
from discretize.placements import AtNode, AtPoint, Point
from lpgame._api.solution import Solution
from lpgame._api.source import as_solution
from lpgame._base.files import PathLike
from lpgame._result.sampled_trap import SampledTrap
from lpgame._views.geography import arc_line, node_positions, on_globe, position_along

_MOST_ROWS = 1_000_000


def sample(solution: Solution | PathLike, days: int = 1, *, seed: int | None = None) -> list[SampledTrap]:
    """Draw an independent placement for each day, and return all their traps in order.

    The solution's upper bound holds against an attacker who knows the strategy but not the draw.

    Parameters
    ----------
    solution : Solution, str or path-like
        A solution, or its file.
    days : int, default 1
        The number of placements.
    seed : int, optional
        Makes the draws repeatable, and so predictable. Without it they come from the operating system's
        source of randomness.

    Returns
    -------
    list of SampledTrap
        The traps of day 1, then those of day 2, and so on.

    Examples
    --------
    >>> import lpgame
    >>> traps = lpgame.sample(lpgame.solve("circle", traps=2), days=2)
    >>> [(trap.day, trap.trap) for trap in traps]
    [(1, 1), (1, 2), (2, 1), (2, 2)]
    """
    solution = as_solution(solution)
    if not _is_whole(days) or days < 1:
        raise InputError(f"the number of days must be a positive whole number, not {days!r}")
    if days * solution.traps > _MOST_ROWS:
        raise InputError(f"{days:,} days would make more than {_MOST_ROWS:,} rows, the limit")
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
        line = arc_line(network, positions, point.arc)
        position = position_along(line, point.position, network.crs) if line else None
    if position is None:
        return row
    longitude, latitude = on_globe(position, network.crs) or (None, None)
    return replace(row, x=float(position[0]), y=float(position[1]), longitude=longitude, latitude=latitude)
