"""shapely's geometries with columns of attributes, as GeoJSON features."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

_BATCH = 10_000
_LINE, _LINES = 1, 5  # shapely's numbers for the types


def features(geometries: Any, columns: Mapping[str, Sequence[Any]]) -> Iterator[dict[str, Any]]:
    shapes = (
        shape for i in range(0, len(geometries), _BATCH) for shape in _shapes(geometries[i : i + _BATCH])
    )
    for shape, *values in zip(shapes, *columns.values(), strict=True):
        yield {"type": "Feature", "geometry": shape, "properties": dict(zip(columns, values, strict=True))}


def _shapes(geometries: Any) -> Iterator[Mapping[str, Any] | None]:
    """Single lines, which are nearly all, are converted together."""
    kinds = shapely.get_type_id(geometries)
    single = np.isin(kinds, (_LINE, _LINES)) & (shapely.get_num_geometries(geometries) == 1)
    lines = np.where(single, geometries, None)
    points = shapely.get_coordinates(lines, include_z=bool(shapely.has_z(lines).any()))
    points[:, 2:] = np.nan_to_num(points[:, 2:])
    listed, start = points.tolist(), 0
    for geometry, count in zip(geometries, shapely.get_num_coordinates(lines).tolist(), strict=True):
        if count:
            yield {"type": "LineString", "coordinates": listed[start : start + count]}
            start += count
        else:
            yield None if geometry is None or geometry.is_empty else geometry.__geo_interface__
