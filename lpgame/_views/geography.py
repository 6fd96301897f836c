"""Where the points of a network are, in its own coordinates and on the globe."""

import math
from bisect import bisect_left
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

from discretize.network import Network, Position

_LONGITUDE_LATITUDE = "EPSG:4326"


def is_geographic(crs: str | None) -> bool:
    """Whether coordinates in this system are longitude and latitude."""
    return bool(degrees_per_unit(crs))


def degrees_per_unit(crs: str | None) -> float:
    """The size of the system's unit of angle, such as 0.9 for grads, or 0 if it is a plane."""
    if crs == _LONGITUDE_LATITUDE:
        return 1.0
    transformer = _to_globe(crs)
    if transformer is None or not transformer.source_crs.is_geographic:
        return 0.0
    return round(math.degrees(transformer.source_crs.axis_info[0].unit_conversion_factor), 12)


def on_globe(position: Position, crs: str | None) -> Position | None:
    """The longitude and latitude (WGS 84) of a position, if its system is known."""
    if crs != _LONGITUDE_LATITUDE:
        transformer = _to_globe(crs)
        if transformer is None:
            return None
        position = transformer.transform(*position)
    longitude, latitude = position
    known = math.isfinite(longitude) and abs(latitude) <= 90
    return (math.remainder(longitude, 360), latitude) if known else None


def node_positions(network: Network) -> list[Position | None]:
    """Each node's coordinates, or else the end of a line that reaches it."""
    positions = list(network.coordinates or [None] * len(network.nodes))
    for tail, head, line in zip(network.tails, network.heads, network.geometry or (), strict=False):
        if line:
            positions[tail], positions[head] = positions[tail] or line[0], positions[head] or line[-1]
    return [xy if xy is not None and all(map(math.isfinite, xy)) else None for xy in positions]


def arc_line(network: Network, positions: list[Position | None], arc: int) -> tuple[Position, ...] | None:
    """The arc's own line, or else the straight one. Nothing says where a loop without a line runs."""
    if network.geometry and network.geometry[arc]:
        return network.geometry[arc]
    tail, head = network.tails[arc], network.heads[arc]
    start, end = positions[tail], positions[head]
    return (start, end) if start and end and tail != head else None


def step_lengths(line: tuple[Position, ...], crs: str | None) -> list[float]:
    """The length from each position of a line to the next: in metres on the globe, between degrees."""
    degrees = degrees_per_unit(crs)
    if not degrees:
        return [math.dist(a, b) for a, b in pairwise(line)]
    return [_globe().inv(*(degrees * x for x in (*a, *b)))[2] for a, b in pairwise(line)]


def position_along(line: tuple[Position, ...], share: float, crs: str | None) -> Position:
    """The position at a share of a line's length, which follows geodesics between degrees."""
    degrees = degrees_per_unit(crs)
    if degrees not in (0, 1):
        x, y = position_along(tuple((x * degrees, y * degrees) for x, y in line), share, _LONGITUDE_LATITUDE)
        return x / degrees, y / degrees
    globe = _globe() if degrees else None
    steps = step_lengths(line, crs)
    ends = list(accumulate(steps))
    if not ends or not ends[-1] > 0:
        return line[0]
    index = min(bisect_left(ends, share * ends[-1]), len(steps) - 1)
    start, end = line[index], line[index + 1]
    into = share * ends[-1] - (ends[index] - steps[index])
    if globe:
        longitude, latitude, _ = globe.fwd(*start, globe.inv(*start, *end)[0], into)
        return longitude, latitude
    part = into / steps[index] if steps[index] else 0.0
    return start[0] + part * (end[0] - start[0]), start[1] + part * (end[1] - start[1])


@lru_cache
def _globe() -> Any:
    import pyproj

    return pyproj.Geod(ellps="WGS84")


@lru_cache
def _to_globe(crs: str | None) -> Any:
    """The transformer to longitude and latitude, or None for a plain drawing or an unknown system.

    A saved solution can name any system. One that would have PROJ open a file counts as unknown.
    """
    if crs is None:
        return None
    import pyproj

    from lpgame._networks.cleaning.measuring import check_opens_nothing

    try:
        check_opens_nothing(crs)
        return pyproj.Transformer.from_crs(crs, _LONGITUDE_LATITUDE, always_xy=True)
    except (pyproj.exceptions.ProjError, ValueError):
        return None
