"""Sampled traps as a table, CSV or GeoJSON."""

import json
import math
from collections.abc import Sequence
from dataclasses import fields

from discretize.errors import InputError
from discretize.network import Network
from lpgame._result.sampled_trap import SampledTrap
from lpgame._views.geography import is_geographic, node_positions
from lpgame._views.tables import csv_text, text_table

_COLUMNS = [field.name for field in fields(SampledTrap)]
_COORDINATES = ("x", "y", "longitude", "latitude")


def plan_table(network: Network, traps: Sequence[SampledTrap]) -> str:
    """The table for a person to read. Columns with nothing in them are left out."""
    decimals = _decimals(network.total_length / network.arc_count)
    distance = f"distance ({network.unit})" if network.unit else "distance"
    columns: dict[str, list[object]] = {
        "day": [trap.day for trap in traps],
        "trap": [trap.trap for trap in traps],
        "arc": [trap.arc for trap in traps],
        "name": [trap.arc_name for trap in traps],
        distance: [f"{trap.distance:.{decimals}f}" for trap in traps],
        "from": [trap.node for trap in traps],
        "towards": [trap.towards for trap in traps],
    }
    on_globe = any(trap.longitude is not None for trap in traps)
    # Grads, or degrees from another meridian, are coordinates of their own.
    repeated = is_geographic(network.crs) and all(
        abs((x.x or 0) - (x.longitude or 0)) % 360 < 0.01 and abs((x.y or 0) - (x.latitude or 0)) < 0.01
        for x in traps
    )
    if not (on_globe and repeated):
        points = [point for point in node_positions(network) if point] or [(0.0, 0.0)]
        extent = max(max(axis) - min(axis) for axis in zip(*points, strict=True))
        size = max(abs(trap.x or 0) + abs(trap.y or 0) for trap in traps) or 1
        places = _decimals(min(size, extent or size), least=2)
        columns |= {axis: [_fixed(getattr(trap, axis), places) for trap in traps] for axis in ("x", "y")}
    columns |= {axis: [_fixed(getattr(x, axis), 6) for x in traps] for axis in ("longitude", "latitude")}
    columns = {title: cells for title, cells in columns.items() if any(cell is not None for cell in cells)}
    return text_table(list(columns), zip(*columns.values(), strict=True)) + "\n"


def plan_csv(network: Network, traps: Sequence[SampledTrap]) -> str:
    """The same columns for every network, with every digit."""
    rows = ([*(getattr(trap, column) for column in _COLUMNS), network.unit] for trap in traps)
    return csv_text([*_COLUMNS, "unit"], rows)


def plan_geojson(network: Network, traps: Sequence[SampledTrap]) -> str:
    """A point for each trap: longitude and latitude if the system is known, and otherwise x and y."""
    if not network.coordinates and not network.geometry:
        raise InputError(
            "GeoJSON needs coordinates, and the network has none; ask for a table or CSV instead"
        )
    on_globe = any(trap.longitude is not None for trap in traps)
    features = []
    for trap in traps:
        position = [trap.longitude, trap.latitude] if on_globe else [trap.x, trap.y]
        properties = {name: getattr(trap, name) for name in _COLUMNS if name not in _COORDINATES}
        feature = {
            "type": "Feature",
            "geometry": None if None in position else {"type": "Point", "coordinates": position},
            "properties": properties | {"unit": network.unit},
        }
        features.append(json.dumps(feature))
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(features) + "\n]}\n"


def _decimals(size: float, least: int = 0) -> int:
    """The number of decimals that shows four digits of this size."""
    return max(least, 3 - math.floor(math.log10(size)))


def _fixed(value: float | None, decimals: int) -> str | None:
    return None if value is None else f"{value:z.{decimals}f}"
