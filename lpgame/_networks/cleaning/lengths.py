"""Choosing the arcs' lengths: a stored attribute, the geometry, or 1."""

import math
import statistics
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from discretize.errors import InputError
from lpgame._base.text import counted
from lpgame._networks.cleaning.measuring import LONGITUDE_LATITUDE, System, system_of
from lpgame._networks.cleaning.positions import Placed
from lpgame._networks.cleaning.units import is_conversion
from lpgame._networks.drafts.draft import UNIT_NAMES, Line, is_blank
from lpgame._networks.drafts.numbers import coordinate, is_number, read_lengths
from lpgame._networks.drafts.vocabulary import METRES, UNITS, is_length, key, listed, matching, unit_in

Values = list[float | None]

_SAMPLE = 200
_SAME_UNIT = 0.02  # Yards are 9 % short of metres, and stored lengths are often 0.5 % off measured ones.
_WAYS_OUT = "use --missing-length with a number, mean or drop, or --unit-lengths"


@dataclass(frozen=True, kw_only=True)
class Measured(Placed):
    """A draft with each arc's length or None, the `column` that they came from, and the `rows` that stay."""

    lengths: Sequence[float | None]
    rows: Sequence[int]
    column: str | None = None


def _with(draft: Placed, lengths: Values, unit: str | None = None, column: str | None = None) -> Measured:
    return Measured(**vars(draft.noting(unit=unit)), lengths=lengths, rows=range(len(draft)), column=column)


def choose_lengths(draft: Placed) -> Measured:
    options = draft.options
    if options.unit_lengths:
        return _with(draft, [1.0] * len(draft)).noting("every arc has length 1")
    name, notices = (_requested(draft, options.length), []) if options.length else _usual(draft)
    draft = draft.noting(*notices)
    if name is None:
        return _measured(draft)
    values, unit, notices = _stored(draft, name)
    if draft.system.geographic and _is_near(_scale(draft, System(), values), 1.0, 1e-3):
        if _is_floor_plan(draft, name, values):
            notice = f"read the coordinates as a plane, on which {name!r} measures the lines"
            draft = draft.noting(notice, system=System())
        elif not options.length:
            return _measured(draft.noting(f"ignored {name!r}, which is in degrees"))
    if draft.system.distorted and not options.length and _is_on_map(draft, values):
        return _measured(
            draft.noting(f"ignored {name!r}, which is measured on the map; --length {name} uses it")
        )
    unit = unit or unit_in(name)
    if (
        is_length(name)
        and not _says_nothing(draft, name)
        and not (unit := unit or _unit_beside(draft) or draft.unit)
    ):
        stated = draft.graph.get("unit")
        unit, system = (stated, draft.system) if isinstance(stated, str) else _unit_by_scale(draft, values)
        draft = draft.noting(system=system)
    if not draft.plain:
        divided = ", divided among a feature's arcs by their geometry" if draft.shares else ""
        draft = draft.noting(f"lengths from {'column ' * name.isdigit()}{name!r}{divided}")
    return _with(draft, values, unit, name).noting(*notices)


def _unit_beside(draft: Placed) -> str | None:
    """The unit of length that an attribute such as `unit` gives for each arc."""
    rows: dict[str, int] = {}
    for row, value in enumerate(draft.find(*UNIT_NAMES) or ()):
        if isinstance(value, str) and (unit := UNITS.get(key(value))):
            rows.setdefault(unit, row)
    if len(rows) > 1:
        first, second = (f"{unit} at {draft.describe(row)}" for unit, row in list(rows.items())[:2])
        raise InputError(f"the lengths mix units: {first}, but {second}; give them all in one unit")
    return next(iter(rows), None)


def _is_on_map(draft: Placed, values: Values) -> bool:
    """Whether a GIS program measured the lengths on a world map, where it is out of scale."""
    return _is_near(_scale(draft, System(), values), 1.0, 1e-3) and not _is_near(
        _scale(draft, draft.system, values), 1.0
    )


def _is_floor_plan(draft: Placed, name: str, values: Values) -> bool:
    """Whether lengths in the coordinates' own unit belong to a plan, and are not a GIS program's degrees."""
    assumed = draft.graph.get("geojson") and not (draft.graph.get("crs") or draft.options.crs)
    return bool(assumed) and "shape" not in key(name) and statistics.median(filter(None, values)) > 0.1


def physical_lengths(draft: Measured) -> Sequence[float | None] | None:
    """The stored lengths that tell streets apart, even when the user weighs arcs by something else."""
    if draft.column is not None and is_length(draft.column):
        return draft.lengths
    for name in sorted(_candidates(draft), key=lambda name: _says_nothing(draft, name)):
        with suppress(InputError):
            return _stored(draft, name)[0]
    return None


def fill_missing(draft: Measured) -> Measured:
    """Apply the user's rule to the arcs that have no length."""
    values, rule = list(draft.lengths), draft.options.missing_length
    missing = [row for row in draft.rows if values[row] is None]
    if not missing:
        return draft
    known = [value for row in draft.rows if (value := values[row]) is not None]
    arcs = counted(len(missing), "arc")
    if rule is None or (not known and isinstance(rule, str)):
        raise _missing_error(draft, missing)
    if rule == "drop":
        notice = f"dropped {arcs} with no length, the first at {draft.describe(missing[0])}"
        return draft.noting(notice, rows=[row for row in draft.rows if values[row] is not None])
    if rule == "geometry":
        scale = _scale(draft, draft.system, values)
        shapes = [_shape(draft, row) for row in missing]
        shapes = [shape if shape and len(set(shape)) > 1 else None for shape in shapes]
        if scale is None or None in shapes:
            row = missing[0 if scale is None else shapes.index(None)]
            raise InputError(f"{draft.describe(row)} has no length and no geometry to compare; {_WAYS_OUT}")
        fills = [size * scale for size in draft.system.measure([s for s in shapes if s], sphere=True)]
        notice = f"measured {arcs} with no length, on the scale of the others"
    else:
        fills = [math.fsum(x / len(known) for x in known) if rule == "mean" else float(rule)] * len(missing)
        notice = f"gave {arcs} with no length the {'mean ' * (rule == 'mean')}length {fills[0]:.6g}"
    for row, fill in zip(missing, fills, strict=True):
        values[row] = fill
    return draft.noting(notice, lengths=values)


def _missing_error(draft: Measured, missing: list[int]) -> InputError:
    if draft.column is None:
        ends = (node for row in missing for node in (draft.tails[row], draft.heads[row]))
        if unplaced := [node for node in dict.fromkeys(ends) if node not in draft.positions]:
            return InputError(
                f"no length is stored, and {counted(len(missing), 'arc')} cannot be measured because these"
                f" nodes have no coordinates: {listed(unplaced)}; {_WAYS_OUT}"
            )
    where = f" in {draft.column!r}" if draft.column and not draft.plain else ""
    value = draft.columns[draft.column][missing[0]] if draft.column else None
    found = "" if value is None else f" (found {value!r})"
    more = f", and so for {counted(len(missing) - 1, 'more arc')}" if len(missing) > 1 else ""
    measurable = draft.column and _shape(draft, missing[0])
    ways = _WAYS_OUT.replace("mean", "mean, geometry") if measurable else _WAYS_OUT
    return InputError(
        f"{draft.describe(missing[0])} has no length{where}: it is missing{found}{more}; {ways}"
    )


def _requested(draft: Placed, wanted: str) -> str | None:
    """The column that the user named, or None for the geometry."""
    found = matching(wanted, draft.columns)
    if len(found) > 1:
        raise InputError(f"--length {wanted} could mean {listed(found)}; give the name in its exact case")
    if not found and wanted.lower() != "geometry":
        raise InputError(
            f"no arc has an attribute {wanted!r}; there are: {listed(draft.examples, 30) or 'none'}"
        )
    return found[0] if found else None


def _is_numeric(value: object) -> bool:
    return is_number(value) if isinstance(value, str) else hasattr(value, "__float__") and not is_blank(value)


def _candidates(draft: Placed) -> list[str]:
    names = [name for name in draft.columns if is_length(name)]
    filled = [name for name in names if any(map(_is_numeric, draft.columns[name]))]
    # A column called "length" is meant even if it is full of mistakes, which are then reported.
    meant = [name for name in names if key(name) == "length" and not all(map(is_blank, draft.columns[name]))]
    return list(dict.fromkeys(filled + meant)) or ([] if draft.positions else names[:1])


def _says_nothing(draft: Placed, name: str) -> bool:
    """Whether the column is the weight of 1 that Gephi and others give to every edge."""
    return key(name) in ("weight", "weights") and all(
        is_blank(x) or coordinate(x) == 1 for x in draft.columns[name]
    )


def _usual(draft: Placed) -> tuple[str | None, list[str]]:
    """The one column that plausibly holds the lengths, if there is one, and notices."""
    names, notices = _candidates(draft), []
    labels = [
        name
        for name in draft.columns
        if name == draft.numbered_labels and any(map(_is_numeric, draft.columns[name]))
    ]
    for name in [
        name for name in names if _says_nothing(draft, name) and any(map(_is_numeric, draft.columns[name]))
    ]:
        if len(names) > 1 or labels or _is_measurable(draft):
            names.remove(name)
            notices.append(f"ignored {name!r}, which is 1 on every edge; --length {name} uses it")
        elif draft.positions:
            notices.append(
                f"{name!r} is 1 on every edge; --length geometry measures between the nodes instead"
            )
    if not names and (draft.sketched or not draft.positions):
        names = labels or [name for name in draft.columns if key(name) == "cost" and not draft.positions]
    if draft.drawn and [key(name) for name in names] == ["weight"]:  # Web maps call a stroke's width this.
        raise InputError(f"choose between --length {names[0]} and --length geometry: either could be meant")
    if len(names) > 1:
        notices += _compared(draft, names)
    return (names[0] if names else None), notices


def _is_measurable(draft: Placed) -> bool:
    """Whether the arcs lie on a map, and not in what may be a diagram."""
    if draft.sketched or not (
        draft.drawn or draft.system.name or draft.options.crs or "node table" in draft.graph
    ):
        return False
    placed = (_shape(draft, row) for row in range(len(draft)))
    return any(placed) if draft.options.missing_length is not None else all(placed)


def _compared(draft: Placed, names: list[str]) -> list[str]:
    """Raise unless the columns are one length. Give a notice if they have it in several units."""
    with suppress(InputError):
        first, *others = (
            (x, unit or unit_in(name)) for name in names for x, unit, _ in [read_lengths(draft, name)]
        )
        if all(values == first[0] for values, _ in others):
            return []
        if all(other[0] == first[0] or is_conversion(*first, *other) for other in others):
            return [
                f"{listed(map(repr, names))} are one length in several units; --length NAME takes another"
            ]
    raise InputError(f"the length could be any of {listed(map(repr, names))}; choose one with --length NAME")


def _stored(draft: Placed, name: str) -> tuple[Values, str | None, list[str]]:
    values, unit, notices = read_lengths(draft, name)
    if draft.shares:
        values = [None if x is None else x * share for x, share in zip(values, draft.shares, strict=True)]
    return values, unit, notices


def _shape(draft: Placed, row: int) -> Line | None:
    if draft.lines and draft.lines[row]:
        return draft.lines[row]
    start, stop = draft.positions.get(draft.tails[row]), draft.positions.get(draft.heads[row])
    if start is None or stop is None or row in draft.unreadable:
        return None
    return start, stop


def _measured(draft: Placed) -> Measured:
    options, system = draft.options, draft.system
    if not draft.positions or (draft.sketched and not options.length):
        if options.missing_length is not None and not isinstance(options.missing_length, str):
            return _with(draft, [None] * len(draft))
        numeric = [name for name, value in draft.examples.items() if _is_numeric(value)]
        ways = [f"choose among {listed(numeric)} with --length NAME"] * bool(numeric)
        ways += ["measure the diagram with --length geometry"] * draft.sketched
        ways += [
            "give every arc length 1 with --unit-lengths (in Python, read_network(..., unit_lengths=True))"
        ]
        raise InputError(
            f"{draft.describe(0)} has no length, nor has any other, and the nodes have no coordinates to"
            f" measure by; {', or '.join(ways)}"
        )
    if system.name is None and not options.crs and looks_geographic(draft):
        raise InputError(
            "the coordinates look like longitude and latitude, but nothing says so; use --crs EPSG:4326 if"
            " they are, or --crs plane"
        )
    shapes = [_shape(draft, row) for row in range(len(draft))]
    great_circles = system.geographic and not any(draft.lines)
    sizes = iter(system.measure([shape for shape in shapes if shape], sphere=great_circles))
    values: Values = [next(sizes) / (1000 if great_circles else 1) if shape else None for shape in shapes]
    source = "the geometry" if any(draft.lines) else "the nodes' coordinates"
    if great_circles:
        how = "great circles between longitudes and latitudes"
    elif system.geographic or system.distorted:
        how = "geodesic on longitude and latitude"
        if draft.graph.get("geojson") and not (draft.graph.get("crs") or options.crs):
            how += " (for a floor plan, use --crs plane)"
        elif system.distorted or system.degrees != 1:
            how += " (--crs plane measures the coordinates as they stand)"
    else:
        how = f"on the plane of {system.name}" if system.name else "on a plane"
    draft = draft.noting(f"lengths from {source}: {how}")
    if loops := sum(u == v and x == 0 for u, v, x in zip(draft.tails, draft.heads, values, strict=True)):
        draft = draft.noting(f"{counted(loops, 'loop')} with no geometry measured zero")
    return _with(draft, values, "km" if great_circles else system.unit)


def looks_geographic(draft: Placed) -> bool:
    """Whether the points fill a town-sized patch of the globe far from (0, 0), unlike a plain drawing."""
    xs, ys = zip(*draft.points(), strict=True)
    extent = max(max(xs) - min(xs), max(ys) - min(ys))
    return (
        0 < extent < 1
        and max(map(abs, xs)) <= 180
        and max(map(abs, ys)) <= 90
        and math.hypot(xs[0], ys[0]) > 10
    )


def _scale(draft: Placed, system: System, values: Sequence[float | None]) -> float | None:
    """The typical ratio of a stored length to the measured one, in a sample of the arcs."""
    rows = [row for row, value in enumerate(values) if value] if draft.positions else []
    sample = [
        (values[row], shape) for row in rows[:: len(rows) // _SAMPLE + 1] if (shape := _shape(draft, row))
    ]
    sizes = system.measure([shape for _, shape in sample], sphere=True)
    ratios = [value / size for (value, _), size in zip(sample, sizes, strict=True) if value and size]
    return statistics.median(ratios) if ratios else None


def _is_near(ratio: float | None, expected: float, tolerance: float = _SAME_UNIT) -> bool:
    return ratio is not None and abs(ratio / expected - 1) <= tolerance


def _unit_by_scale(draft: Placed, values: Values) -> tuple[str | None, System]:
    """The unit in which the stored lengths agree with the coordinates, if any, and their system."""
    system = draft.system
    if system.name is None and not draft.options.crs:
        # Bare positions, as in TopoHub, are longitude and latitude if the lengths are their distances.
        globe = system_of(LONGITUDE_LATITUDE)
        on_globe = all(abs(x) <= 180 and abs(y) <= 90 for x, y in draft.positions.values())
        ratio = _scale(draft, globe, values) if on_globe else None
        units = ("km", "m", "mi", "ft") if "node table" in draft.graph else ("km", "m")
        return next(((u, globe) for u in units if _is_near(ratio, 1 / METRES[u])), (None, system))
    if system.unit not in METRES:
        return None, system
    ratio = _scale(draft, system, values)
    return next((u for u in METRES if _is_near(ratio, METRES[system.unit] / METRES[u])), None), system
