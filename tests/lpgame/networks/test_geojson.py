"""Drawn lines become arcs."""

import math
import random

import pytest
import shapely

from tests.lpgame.networks.support import read, refusal, said

EQUATOR_DEGREE = math.radians(6_378_137)


def feature(coordinates, kind="LineString", **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def collection(*features, crs=None):
    members = [item if isinstance(item, dict) else feature(item) for item in features]
    stated = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return {"type": "FeatureCollection", "features": members, **stated}


def plan(*features, **options):
    return read(collection(*features), crs="plane", **options)


def test_lines_join_at_shared_vertices_and_run_from_tail_to_head():
    network = plan(
        [[0, 0], [1, 0], [1, 0], [2, 0], [5, 0]], [[2, 4], [2, 0]], feature([5, 0], "Point", name="Exit")
    )
    assert network.arcs == (("n1", "n2", 2), ("n2", "Exit", 3), ("n3", "n2", 4))
    for tail, head, line in zip(network.tails, network.heads, network.geometry, strict=True):
        assert (line[0], line[-1]) == (network.coordinates[tail], network.coordinates[head])


def test_a_stored_length_is_divided_among_parts_and_pieces():
    parts = feature([[[0, 0], [1, 0], [3, 0]], [[3, 0], [3, 1]]], "MultiLineString", LENGTH=40, name="Main")
    network = plan(parts, feature([[1, 0], [1, 1]], LENGTH=7))
    assert network.lengths == (10, 20, 10, 7)
    assert network.arc_names == ("Main", "Main", "Main", None)


def test_a_line_drawn_twice_counts_once_but_other_routes_and_rings_stay():
    line = [[0, 0], [3, 4], [6, 0]]
    assert plan(line, line[::-1], [[0, 0], [6, 0]], [*line, [0, 0]][:2]).total_length == 16
    assert plan([*line, [0, 0]]).arcs == (("n1", "n1", 16),)
    assert plan(feature(line, length=5), feature(line, length=8)).lengths == (5, 8)


@pytest.mark.parametrize(
    ("crs", "line", "length", "unit"),
    [
        (None, [[0, 0], [1, 0]], EQUATOR_DEGREE, "m"),
        ("urn:ogc:def:crs:OGC:1.3:CRS84", [[0, 0, 9], [1, 0, 9]], EQUATOR_DEGREE, "m"),
        ("urn:ogc:def:crs:EPSG::32633", [[500_000, 0], [500_003, 4]], 5, "m"),
        ("EPSG:2263", [[1e6, 2e5], [1e6 + 3, 2e5 + 4]], 5, "ft"),
        ("EPSG:3857", [[0, 8_399_738], [1000, 8_399_738]], 501.26, "m"),
        (None, [[500_000, 0], [500_003, 4]], 5, None),
    ],
)
def test_lengths_follow_the_coordinate_system(crs, line, length, unit):
    network = read(collection(line, crs=crs))
    assert (network.total_length, network.unit) == (pytest.approx(length, rel=1e-5), unit)


def test_a_stored_length_in_degrees_is_not_used():
    network = read(collection(feature([[0, 0], [1, 0]], Shape_Length=1.0)))
    assert network.total_length == pytest.approx(EQUATOR_DEGREE)
    assert "in degrees" in said(network)


def test_missing_lengths_are_measured_on_the_scale_of_the_others():
    assert plan(feature([[0, 0], [1, 0]], length=3), [[1, 0], [3, 0]], missing_length="geometry").lengths == (
        3,
        6,
    )


def test_a_line_cut_at_the_date_line_is_whole():
    network = read(collection(feature([[[179, 0], [180, 0]], [[-180, 0], [-179, 0]]], "MultiLineString")))
    assert len(network.components) == 1
    assert network.total_length == pytest.approx(2 * EQUATOR_DEGREE)


def test_crossings_join_only_on_request():
    cross = [[0, 1], [2, 1]], [[1, 0], [1, 2]]
    assert len(plan(*cross).components) == 2
    assert "--crossings" in said(plan(*cross))
    assert plan(*cross, crossings=True).lengths == (1, 1, 1, 1)


def test_crossings_survive_rounding():
    spokes = [[[0.1 + s * math.cos(a), 0.7 + s * math.sin(a)] for s in (-1, 2)] for a in (0.3, 1.1, 2.3)]
    assert plan(*spokes, crossings=True).arc_count == 6
    assert plan([[0, 0], [0.9, 0.3]], [[0.3, 0.1], [0, 1]], crossings=True).arc_count == 3


@pytest.mark.parametrize("seed", range(15))
def test_crossings_agree_with_shapely(seed):
    rng = random.Random(seed)
    points = [(x, y) for x in range(5) for y in range(5)]
    lines = [rng.sample(points, 2) for _ in range(7)]
    union = shapely.union_all([shapely.LineString(line) for line in lines], grid_size=1e-9)
    network = plan(*lines, crossings=True)
    assert sorted(network.lengths) == pytest.approx(sorted(part.length for part in union.geoms))


def test_snapping_joins_ends_and_lands_on_lines():
    lines = [[0, 0], [4, 0]], [[4.05, 0], [8, 0]], [[1, 3], [1, 0.05]], [[6, 3], [6, -0.05]]
    assert len(plan(*lines, snap=0.01).components) == 4
    assert plan(*lines, snap=0.1).lengths == pytest.approx((1, 3, 2, 2, 3, 3))
    assert len(plan(*lines, snap=0.1).components) == 1


def test_snapping_is_in_metres_for_longitude_and_latitude():
    lines = collection([[10, 60], [10, 60.01]], [[10.0001, 60.005], [10.01, 60.005]])  # 5.6 m apart
    assert [len(read(lines, snap=metres).components) for metres in (5, 6)] == [2, 1]


def test_snapping_does_not_creep_along_a_chain_of_ends():
    combs = [[[0.8 * i, 0], [10 * i, 50]] for i in range(5)]
    for line, drawn in zip(plan(*combs, snap=1).geometry[:2], combs, strict=False):
        assert math.dist(line[0], drawn[0]) <= 1
    assert len(plan(*combs, snap=1).components) > 1


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (collection(feature([[[0, 0], [1, 0], [0, 1], [0, 0]]], "Polygon")), "only 1 Polygon"),
        (collection([[0, 0]]), "feature 0 needs two or more positions"),
        (collection([[0, 0], [1, 0]], [[0, 0], [math.nan, 0]]), "feature 1"),
        (collection([[0, 0], [0, 0]]), "single point"),
        (collection([[0, 0], [1, 0]], crs="EPSG:0"), "unknown coordinate system"),
        (collection([[40, 116], [41, 116]], crs="EPSG:4326"), "swapped"),
        (collection(feature([[0, 0], [1, 0]], weight=3)), "--length geometry"),
    ],
)
def test_unusable_geojson_is_refused_with_the_cause(content, words):
    assert words in refusal(content)


def test_a_floor_plan_shows_itself_by_its_lengths_or_its_width():
    stored = read(collection(feature([[0, 0], [3, 4]], length=5)))
    assert (stored.lengths, stored.crs) == ((5,), None)
    assert read(collection([[0, 0], [200, 0]])).lengths == (200,)
