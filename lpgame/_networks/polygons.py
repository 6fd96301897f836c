"""Polygons from WKT, GeoJSON or shapely."""

import json
import math
import os
import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import shapely
from shapely import Geometry
from shapely.errors import ShapelyError
from shapely.geometry import shape

from discretize.errors import InputError
from lpgame._networks.files.opening import file_bytes
from validation.paper.polygons import polygons_in

_INLINE = re.compile(
    r"\s*(\{|SRID=|[a-z]*(POLYGON|POINT|STRING|COLLECTION|SURFACE)[ZM\s]*(\(|EMPTY))", re.IGNORECASE
)
_POSTGIS_PREFIX = re.compile(r"^SRID=\d+;", re.IGNORECASE)
_MOST_COLLECTIONS = 100
_LARGEST_COORDINATE = 1e50
_LEAST_AREA = 1e-100
_NOTICEABLE_DISTORTION = 1e-3


def read_polygon(source: Any) -> tuple[Geometry, tuple[str, ...]]:
    """The union of the polygons in `source`, and notices on what reading it assumed."""
    if source is None:
        return shapely.box(0, 0, 1, 1), ()
    try:
        # The checks below name a coordinate that is not finite; numpy need not warn of it too.
        with np.errstate(invalid="ignore", over="ignore"):
            geometries, geojson = _geometries(source)
    except InputError:
        raise
    except RecursionError:
        raise InputError("the polygon is nested too deeply") from None
    except KeyError as error:
        raise InputError(f"the GeoJSON lacks the member {error}") from None
    except (ShapelyError, ValueError, TypeError, AttributeError, IndexError, ArithmeticError) as error:
        raise InputError(f"the polygon is neither WKT nor GeoJSON: {str(error).strip()}") from None
    except NotImplementedError:
        raise InputError("curved geometries are not supported; turn the curves into straight edges") from None
    polygon = _union([shapely.force_2d(p) for geometry in geometries for p in polygons_in(geometry)])
    notices = []
    if not all(map(polygons_in, geometries)):
        notices.append("ignored the features that have no area")
    return polygon, (*notices, *(_distortion(polygon) if geojson else ()))


def _geometries(source: Any) -> tuple[list[Geometry], bool]:
    """The geometries, and whether they came as GeoJSON."""
    if isinstance(source, Geometry):
        return [source], False
    if isinstance(source, str | os.PathLike):
        inline = isinstance(source, str) and _INLINE.match(source) and not os.path.isfile(source)
        text = str(source) if inline else _decoded(file_bytes(source))
        if not text.lstrip().startswith("{"):
            # The WKT parser recurses in compiled code, where running out of stack ends the process.
            if text.upper().count("GEOMETRYCOLLECTION") > _MOST_COLLECTIONS:
                raise InputError(f"the WKT holds more than {_MOST_COLLECTIONS} geometry collections")
            return [shapely.from_wkt(_POSTGIS_PREFIX.sub("", text.strip()))], False
        source = json.loads(text)
    source = getattr(source, "__geo_interface__", source)
    if not isinstance(source, Mapping):
        raise InputError(f"give the polygon as a file, WKT, GeoJSON or shapely, not {type(source).__name__}")
    return list(_features(source)), True


def _decoded(data: bytes) -> str:
    # Only the geometry is read, so a name in another code page does no harm.
    return data.decode(json.detect_encoding(data), errors="replace")


def _features(record: Mapping[str, Any]) -> Iterator[Geometry]:
    for feature in record["features"] if record["type"] == "FeatureCollection" else [record]:
        geometry = feature["geometry"] if feature["type"] == "Feature" else feature
        yield shapely.Polygon() if geometry is None else shape(geometry)


def _union(polygons: list[Geometry]) -> Geometry:
    if not polygons:
        raise InputError("there is no polygon in the input; points and lines have no area")
    if not (np.abs(shapely.get_coordinates(polygons)) <= _LARGEST_COORDINATE).all():
        raise InputError(f"the coordinates must be finite numbers of size at most {_LARGEST_COORDINATE:g}")
    for polygon in polygons:
        if not polygon.is_valid:
            raise InputError(f"the polygon is not valid: {shapely.is_valid_reason(polygon)}")
    union = polygons[0] if len(polygons) == 1 else shapely.union_all(polygons)
    if union.area < _LEAST_AREA:
        raise InputError("the polygon's area is too small; give the coordinates in a smaller unit")
    return union


def _distortion(polygon: Geometry) -> Iterator[str]:
    west, south, east, north = polygon.bounds
    if west < -180 or east > 180 or south < -90 or north > 90:
        return
    nearest, farthest = max(south, -north, 0), max(north, -south)
    loss = 1 - math.cos(math.radians(farthest)) / math.cos(math.radians(nearest))
    if loss > _NOTICEABLE_DISTORTION:
        yield (
            "areas are measured in the plane of the coordinates; if these are longitude and latitude, equal"
            f" parts differ on the ground by up to {loss:.1%}, so use an equal-area projection first"
        )
