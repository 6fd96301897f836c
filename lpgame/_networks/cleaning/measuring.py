"""Lengths of lines in a system of coordinates."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from discretize.errors import InputError
from discretize.network import Floats
from lpgame._networks.drafts.draft import Line

LONGITUDE_LATITUDE = "EPSG:4326"
EARTH_RADIUS = 6_371_008.8  # The mean radius, in metres.
_WGS84 = re.compile(r"(?:.*[:=/])?(?:4326|crs84)|wgs ?84", re.IGNORECASE)
_NAMES_A_FILE = re.compile(
    r"""(?i)(?:init|grids|file|model)\s*=\s*[^\s/\\]{0,999}[/\\]|FILE\s*[\[(][^\]/\\]{0,999}[/\\]|PROJ4_GRIDS[^\]/\\]{0,999}[/\\]|"value"\s*:\s*"[^"/\\]{0,999}[/\\]"""
)
_UNIT_NAMES = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}
_MERCATOR = ("Popular Visualisation Pseudo Mercator", "Mercator", "Equidistant Cylindrical")


@dataclass(frozen=True)
class System:
    """A system of coordinates. `unit` is that of the lengths that `measure` gives.

    `distorted` holds the pyproj system of a world map, whose scale changes too fast to measure on it.
    `degrees` is the size in degrees of its unit of angle: 0.9 for grads.
    """

    name: str | None = None
    geographic: bool = False
    unit: str | None = None
    distorted: Any = None
    degrees: float = 1.0

    def measure(self, lines: Sequence[Line], *, sphere: bool = False) -> list[float]:
        """The lines' lengths: along the WGS 84 ellipsoid, or great circles with `sphere`, or on the plane."""
        if not lines:
            return []
        x, y = np.fromiter(chain.from_iterable(chain.from_iterable(lines)), float).reshape(-1, 2).T
        with np.errstate(all="ignore"):
            steps = np.append(self._steps(x, y, sphere), 0.0)
            stops = np.cumsum([len(line) for line in lines])
            steps[stops - 1] = 0.0  # The jumps from one line to the next.
            lengths = np.add.reduceat(steps, np.append(0, stops[:-1]))
        if not np.isfinite(lengths).all():
            raise InputError(f"some coordinates lie outside the range of {self.name or 'numbers'}; see --crs")
        return lengths.tolist()

    def _steps(self, x: Floats, y: Floats, sphere: bool) -> Floats:
        if not self.geographic and self.distorted is None:
            return np.hypot(np.diff(x), np.diff(y))
        if sphere and self.geographic:
            lon, lat = np.radians(x * self.degrees), np.radians(y * self.degrees)
            chord = (
                np.sin(np.diff(lat) / 2) ** 2
                + np.cos(lat[:-1]) * np.cos(lat[1:]) * np.sin(np.diff(lon) / 2) ** 2
            )
            return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(chord, 1.0)))
        import pyproj

        if self.distorted is not None:
            to_angles = pyproj.Transformer.from_crs(
                self.distorted, self.distorted.geodetic_crs, always_xy=True
            )
            x, y = to_angles.transform(x, y)
        return np.asarray(pyproj.Geod(ellps="WGS84").line_lengths(x * self.degrees, y * self.degrees))


def system_of(stated: Any) -> System:
    """The system that a file or the user names."""
    if isinstance(stated, dict) and "init" in stated:
        stated = stated["init"]
    text = "plane" if stated is None else str(stated).strip()
    if found := re.fullmatch(r"\{'init': '([^']*)'.*\}|\+init=(\S+).*", text):  # as old OSMnx wrote it
        text = found[1] or found[2]
    if text.lower() in ("plane", "none", ""):
        return System()
    if _WGS84.fullmatch(text):
        return System(LONGITUDE_LATITUDE, True, "m")
    check_opens_nothing(text)
    import pyproj

    try:
        crs: Any = pyproj.CRS.from_user_input(text)
    except (pyproj.exceptions.CRSError, ValueError):
        raise InputError(
            f"unknown coordinate system {text!r:.80}; name it with --crs, such as EPSG:4326, or plane"
        ) from None
    authority = crs.to_authority(min_confidence=100) if "+proj" not in text else None
    name = ":".join(authority) if authority else text
    shifted = crs.is_bound
    while crs.is_compound or crs.is_bound:  # Heights and a datum's shift do not change what the map distorts.
        crs = crs.sub_crs_list[0] if crs.is_compound else crs.source_crs or crs.geodetic_crs
    if crs.is_geographic:
        plain = (
            not shifted and _degrees(crs) == 1 and not (crs.prime_meridian and crs.prime_meridian.longitude)
        )
        on_wgs84 = plain and not crs.is_derived and "WGS84" in text.replace("TOWGS84", "")
        return System(LONGITUDE_LATITUDE if on_wgs84 else name, True, "m", degrees=_degrees(crs))
    if crs.coordinate_operation and crs.coordinate_operation.method_name.startswith(_MERCATOR):
        return System(name, False, "m", crs, _degrees(crs.geodetic_crs))
    unit = crs.axis_info[0].unit_name if crs.axis_info else None
    return System(name, False, _UNIT_NAMES.get(unit or "", unit))


def check_opens_nothing(text: str) -> None:
    """Raise if PROJ would open a file or URL for this system."""
    if _NAMES_A_FILE.search(text):
        raise InputError("the coordinate system names a file or URL, which is not opened; name it with --crs")


def _degrees(geographic: Any) -> float:
    return round(math.degrees(geographic.axis_info[0].unit_conversion_factor), 12)
