"""Time and memory of reading a city in each format: `python -m benchmarks.reading [ARCS ...]`.

The city is a square grid of streets. GraphML stores each in both directions with its geometry, as OSMnx does.
"""

import json
import math
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

_READ = """
import resource, sys, time
from lpgame import read_network
start = time.process_time()
network = read_network(sys.argv[1])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
print(network.arc_count, time.process_time() - start, peak)
"""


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


FORMATS: dict[str, Callable[[int], Iterator[str]]] = {
    "CSV": _csv,
    "node-link JSON": _node_link,
    "GML": _gml,
    "GeoJSON": _geojson,
    "GraphML": _graphml,
}


def measure(form: str, arcs: int) -> tuple[int, float, float, float]:
    """The arcs read, the file's MB, CPU seconds and the peak MB of a process that reads about `arcs` arcs."""
    side = math.ceil((1 + math.sqrt(1 + 2 * arcs)) / 2)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "city")
        with path.open("w") as file:
            file.writelines(FORMATS[form](side))
        output = subprocess.run(
            [sys.executable, "-c", _READ, path], stdout=subprocess.PIPE, check=True
        ).stdout
        count, seconds, peak = map(float, output.split())
        if count != 2 * side * (side - 1):
            raise RuntimeError(f"{form}: read {count:.0f} arcs of {2 * side * (side - 1)}")
        return int(count), path.stat().st_size / 2**20, seconds, peak


def main() -> None:
    print("| format | arcs | file (MB) | CPU (s) | peak memory (MB) |\n|---|--:|--:|--:|--:|")
    for form in FORMATS:
        for arcs in map(int, sys.argv[1:] or (125_000, 500_000)):
            print("| {} | {:,} | {:.0f} | {:.1f} | {:.0f} |".format(form, *measure(form, arcs)), flush=True)


if __name__ == "__main__":
    main()
