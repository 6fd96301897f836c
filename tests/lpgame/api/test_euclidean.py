import json
from fractions import Fraction

import pytest
import shapely
from shapely.geometry import mapping, shape

from lpgame import InputError, paper
from lpgame._cli import main
from validation.paper import uniform

FRAME = "POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0), (1 1, 3 1, 3 3, 1 3, 1 1))"


def feature(wkt):
    return {"type": "Feature", "properties": {}, "geometry": wkt and mapping(shapely.from_wkt(wkt))}


def test_the_command_prints_parts_and_a_seeded_draw(capsys):
    def record(seed):
        assert main(["euclidean", FRAME, "--traps", "2", "--parts", "6", "--seed", seed, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    first = record("1")
    assert (first["exact_value"], first["exact_guarantee"], first["area"]) == ("4/27", "2/15", 12)
    assert first["lp"]["value"] == pytest.approx(2 / 15) and not first["lp"]["reduced"]
    assert [shape(part).area for part in first["part_geometries"]] == pytest.approx([2] * 6)
    assert shapely.from_wkt(FRAME).covers(shapely.MultiPoint(first["draw"]["traps"]))
    assert first == record("1") and first["draw"]["traps"] != record("2")["draw"]["traps"]


def test_the_default_is_the_unit_square(capsys):
    assert main(["euclidean"]) == 0
    assert "area 1, 1 trap" in capsys.readouterr().out


def test_many_traps_use_the_reduced_lp():
    game = paper.euclidean(traps=30)
    assert game.lp_reduced and game.passed and game.lp_value == pytest.approx(game.guarantee)


def test_a_wrong_guarantee_fails_the_check(monkeypatch, capsys):
    monkeypatch.setattr(uniform, "parts_guarantee", lambda *_: Fraction(2499, 10000))
    assert main(["euclidean"]) == 1
    assert "FAILED" in capsys.readouterr().out


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text", [FRAME, f"SRID=27700;{FRAME}", json.dumps(feature(FRAME)), json.dumps(feature(FRAME)["geometry"])]
)
def test_files(tmp_path, text, encoding):
    path = tmp_path / "field (north).txt"
    path.write_text(text + "\n", encoding)
    assert paper.euclidean(str(path), parts=2).polygon.area == 12


def test_features_are_united_and_those_without_area_are_noted():
    shapes = [FRAME, "POLYGON Z ((0 0 1, 2 0 1, 2 2 1, 0 2 1, 0 0 1))", "POINT (9 9)", None]
    game = paper.euclidean({"type": "FeatureCollection", "features": list(map(feature, shapes))})
    assert game.polygon.area == 13 and "no area" in game.notices[0]


def test_a_wide_range_of_latitude_is_noted():
    assert "50.0%" in paper.euclidean(mapping(shapely.box(0, 0, 1, 60))).notices[0]
    assert not paper.euclidean(mapping(shapely.box(0, 50, 0.01, 50.01))).notices
    assert not paper.euclidean(shapely.box(0, 0, 1, 60)).notices


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))", "Self-intersection"),
        ("POLYGON ((0 0, 1 0, 1 1))", "neither WKT nor GeoJSON"),
        ("POLYGON ((0 0, 1 0, NaN 1, 0 0))", "finite"),
        ("POLYGON EMPTY", "no polygon"),
        ("LINESTRING (0 0, 1 1)", "no polygon"),
        ("GEOMETRYCOLLECTION (" * 500, "collections"),
        ('{"type": "Polygon"', "neither WKT nor GeoJSON"),
        ('{"type": "Polygon", "coordinates": [[1, 2]]}', "neither WKT nor GeoJSON"),
        ('{"type": "FeatureCollection"}', "lacks the member 'features'"),
        ("missing.wkt", "missing.wkt"),
        ("missing (1).wkt", r"missing \(1\).wkt"),
        (5, "not int"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_bad_polygons_are_refused(source, message):
    with pytest.raises(InputError, match=message):
        paper.euclidean(source)


@pytest.mark.parametrize("words", [["--traps", "0"], ["--traps", "3", "--parts", "3"], ["--seed", "-1"]])
def test_bad_options_are_refused(words, capsys):
    assert main(["euclidean", *words]) == 2
    assert "whole number" in capsys.readouterr().err
