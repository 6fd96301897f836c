"""Time and memory of reading a city in each format."""

import json
import tempfile
from collections.abc import Callable, Iterator
from itertools import product
from pathlib import Path

from benchmarks.harness import Table, measure, require

_READ = "import sys, lpgame; print(lpgame.read_network(sys.argv[1]).arc_count)"


def _place(node: int, side: int) -> list[float]:
    return [round(10 + node % side / 1000, 6), round(50 + node // side / 1000, 6)]


def _streets(side: int) -> Iterator[tuple[int, int, float, list[list[float]]]]:
    for u in range(side * side):
        for v in [u + 1] * (u % side < side - 1) + [u + side] * (u < side * (side - 1)):
            a, b = _place(u, side), _place(v, side)
            bend = [round((p + q) / 2 + 1e-4, 6) for p, q in zip(a, b, strict=True)]
            yield u, v, 80 + (31 * u + v) % 4001 / 100, [a, bend, b]


def _csv(side: int) -> Iterator[str]:
    yield "from,to,length\n"
    yield from (f"{u},{v},{length}\n" for u, v, length, _ in _streets(side))


def _node_link(side: int) -> Iterator[str]:
    yield '{"directed": false, "nodes": ['
    yield from ("," * (n > 0) + json.dumps({"id": n, "pos": _place(n, side)}) for n in range(side * side))
    yield '], "edges": ['
    for number, (u, v, length, _) in enumerate(_streets(side)):
        yield "," * (number > 0) + json.dumps({"source": u, "target": v, "length": length})
    yield "]}"


def _gml(side: int) -> Iterator[str]:
    yield "graph [\n"
    for node in range(side * side):
        yield "node [ id {} Longitude {} Latitude {} ]\n".format(node, *_place(node, side))
    yield from (f"edge [ source {u} target {v} ]\n" for u, v, _, _ in _streets(side))
    yield "]\n"


def _geojson(side: int) -> Iterator[str]:
    yield '{"type": "FeatureCollection", "features": ['
    for number, (_, _, _, line) in enumerate(_streets(side)):
        geometry = {"type": "LineString", "coordinates": line}
        yield "," * (number > 0) + json.dumps({"type": "Feature", "properties": {}, "geometry": geometry})
    yield "]}"


def _graphml(side: int) -> Iterator[str]:
    def data(**values: object) -> str:
        return "".join(f'<data key="{name}">{value}</data>' for name, value in values.items())

    yield f'<graphml><graph edgedefault="directed">{data(crs="epsg:4326")}\n'
    for node in range(side * side):
        x, y = _place(node, side)
        yield f'<node id="{node}">{data(x=x, y=y)}</node>\n'
    for way, (u, v, length, line) in enumerate(_streets(side)):
        for tail, head, points in ((u, v, line), (v, u, line[::-1])):
            geometry = f"LINESTRING ({', '.join(f'{x} {y}' for x, y in points)})"
            values = data(osmid=way, oneway=False, length=length, geometry=geometry)
            yield f'<edge source="{tail}" target="{head}">{values}</edge>\n'
    yield "</graph></graphml>\n"


_FORMATS: dict[str, Callable[[int], Iterator[str]]] = {
    "CSV": _csv,
    "node-link JSON": _node_link,
    "GML": _gml,
    "GeoJSON": _geojson,
    "GraphML": _graphml,
}


def tables(quick: bool) -> list[Table]:
    table = Table(
        "Reading",
        "Whole processes that read a square grid of streets with `read_network`. GraphML stores each"
        " street in both directions with its geometry, as OSMnx does.",
        ["format", "arcs", "file (MB)", "seconds", "peak MB"],
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "city")
        for (form, write), side in product(_FORMATS.items(), (5,) if quick else (251, 501)):
            with path.open("w") as file:
                file.writelines(write(side))
            run, arcs = measure("-c", _READ, str(path)), 2 * side * (side - 1)
            require(run.json() == arcs, f"{form}: read {run.json()} arcs of {arcs}")
            size = path.stat().st_size / 1e6
            table.add(form, f"{arcs:,}", f"{size:.0f}", f"{run.seconds:.1f}", f"{run.megabytes:,.0f}")
    return [table]
