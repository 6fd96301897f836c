"""What the page saves is what `lpgame sample` writes."""

import csv
import io
import json
from dataclasses import replace
from pathlib import Path

import pytest

from lpgame import AtNode, AtPoint, Defender, Network, sample
from lpgame._views.plans import plan_csv, plan_geojson
from tests.lpgame.views.solutions import awkward_network, solution_of

FAR = 2**60 + 1  # A node's name that a browser's numbers cannot hold.


def placed(crs, a, b, c, bend=None):
    arcs = [('Zürich, "Hbf"', FAR, 3), (FAR, "c", 2), ("c", "c", 1), ("c", "unplaced", 1)]
    lines = (None, (b, b, bend, c) if bend else None, None, None)
    coordinates = {arcs[0][0]: a, FAR: b, "c": c}
    return Network.from_arcs(arcs, coordinates=coordinates, geometry=lines, crs=crs, unit="km")


NETWORKS = {
    "a floor plan": placed(None, (0, 0), (10, 0), (10, 5), (14, 2)),
    "streets": placed("EPSG:4326", (8.54, 47.378), (8.541, 47.3785), (8.55, 47.39), (8.5412, 47.379)),
    "over the date line": placed("EPSG:4326", (139.7, 35.7), (-122.4, 37.8), (10.0, 89.0), (-74.0, 40.7)),
    "in grads from Paris": placed("EPSG:4807", (0.0, 54.2), (2.8, 50.8), (3.4, 48.1), (3.0, 49.0)),
    "projected": placed("EPSG:32632", (3e5, 52e5), (7e5, 55e5), (7.001e5, 55e5), (7e5, 55.001e5)),
    "awkward names": replace(awkward_network(), coordinates=((0, 0), (1, 0), (2, 1), (3, 0), (4, 0))),
}


def saved(page, button):
    with page.expect_download() as download:
        page.click(button)
    return Path(download.value.path()).read_text(encoding="utf-8")


def cells(text):
    def read(cell):
        return float(cell) if cell.lstrip("-").replace(".", "", 1).isdigit() and cell != str(FAR) else cell

    return [read(cell) for row in csv.reader(io.StringIO(text)) for cell in [*row, "\n"]]


@pytest.mark.parametrize("name", NETWORKS)
def test_a_saved_draw_matches_sample(opened, name):
    network = NETWORKS[name]
    points = [AtPoint(arc, share) for arc in range(4) for share in (0.0, 0.013, 0.37, 0.71, 0.999, 1.0)]
    solution = solution_of(network, Defender.fixed(AtNode(network.nodes[1]), *points))
    page, traps = opened(solution), sample(solution)
    page.click("#draw")

    text, expected = saved(page, "#save-csv"), plan_csv(network, traps)
    assert text.startswith("\ufeff") != expected.isascii()
    assert cells(text.removeprefix("\ufeff")) == pytest.approx(cells(expected), abs=1e-7)

    found, wanted = json.loads(saved(page, "#save-geojson")), json.loads(plan_geojson(network, traps))
    for feature in wanted["features"]:
        if feature["geometry"]:
            feature["geometry"]["coordinates"] = pytest.approx(feature["geometry"]["coordinates"], abs=1e-7)
    assert found == wanted


def test_without_coordinates_only_csv_is_offered(opened):
    page = opened(solution_of(awkward_network()))
    assert not page.is_visible("#save-csv")
    page.click("#draw")
    assert page.is_visible("#save-csv") and not page.is_visible("#save-geojson")
