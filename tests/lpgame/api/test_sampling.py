import csv
import io
import json
import random
from collections import Counter
from dataclasses import replace

import pyproj
import pytest
from scipy import stats

from lpgame import (
    Anywhere,
    AtNode,
    AtPoint,
    Defender,
    InputError,
    Network,
    OnStretch,
    Placement,
    SampledTrap,
    Spread,
    sample,
)
from lpgame._cli import main
from tests.lpgame.views.solutions import awkward_network, solution_of

PATH = Network.from_arcs([("a", "b", 10), ("b", "c", 30)], unit="m", arc_names=("short", "long"))


def at(network, point):
    (trap,) = sample(solution_of(network, Defender.fixed(point)))
    return trap


@pytest.fixture
def command(tmp_path, capsys):
    def run(solution, *words, status=0):
        solution.save(tmp_path / "solution.json")
        assert main(["sample", str(tmp_path / "solution.json"), *map(str, words)]) == status
        return capsys.readouterr()

    return run


def test_draws_follow_the_strategy():
    spread = Spread((OnStretch(1, 0.5, 0), AtNode("b")), (0.6, 0.4))
    defender = Defender((Placement((spread,)), Placement((Anywhere(),))), (0.5, 0.5))
    traps = sample(solution_of(PATH, defender), 10_000, seed=1)
    assert stats.binomtest(sum(trap.arc is None for trap in traps), 10_000, 0.2).pvalue > 1e-3
    along = [trap.distance + 10 * trap.arc for trap in traps if trap.arc is not None]
    # Of the other 0.8, 0.5 is uniform on 0 to 40 and 0.3 on 10 to 25.
    whole, stretch = stats.uniform(0, 40).cdf, stats.uniform(10, 15).cdf
    assert stats.kstest(along, lambda x: (0.5 * whole(x) + 0.3 * stretch(x)) / 0.8).pvalue > 1e-3
    assert stats.kstest(along, whole).pvalue < 1e-9


def test_traps_of_one_day_come_from_one_placement():
    defender = Defender((Placement((AtNode("a"), AtNode("b"))), Placement((AtNode("c"),) * 2)), (0.3, 0.7))
    traps = sample(solution_of(PATH, defender), 2000, seed=2)
    assert [(trap.day, trap.trap) for trap in traps[:4]] == [(1, 1), (1, 2), (2, 1), (2, 2)]
    days = Counter(first.node + second.node for first, second in zip(traps[::2], traps[1::2], strict=True))
    assert days.keys() == {"ab", "cc"}
    assert stats.binomtest(days["ab"], 2000, 0.3).pvalue > 1e-3


def test_coupled_traps_move_together():
    placement = Placement((OnStretch(1, 0, 0.5), OnStretch(1, 0.5, 1)), coupled=True)
    traps = sample(solution_of(PATH, Defender((placement,), (1.0,))), 20)
    assert [trap.distance + 15 for trap in traps[::2]] == pytest.approx([x.distance for x in traps[1::2]])


def test_only_a_seed_makes_the_draws_repeatable():
    solution = solution_of(PATH)
    assert sample(solution, 5, seed=0) == sample(solution, 5, seed=0) != sample(solution, 5, seed=1)
    assert sample(solution, 5) != sample(solution, 5)


def test_without_a_seed_every_number_comes_from_the_system(monkeypatch):
    monkeypatch.setattr(random.SystemRandom, "random", lambda _: 0.625)
    assert [(trap.arc, trap.distance) for trap in sample(solution_of(PATH), 3)] == [(1, 15)] * 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"days": 0}, "positive whole"),
        ({"days": 1.5}, "positive whole"),
        ({"days": True}, "positive whole"),
        ({"days": 10**9}, "the limit"),
        ({"seed": -1}, "seed"),
        ({"seed": "x"}, "seed"),
    ],
)
def test_bad_options_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        sample(solution_of(PATH), **options)


def test_only_a_solution_is_sampled():
    with pytest.raises(InputError, match="not Network"):
        sample(PATH)


def test_a_trap_is_described_from_a_named_node():
    on_arc = SampledTrap(day=1, trap=1, arc=1, arc_name="long", node="b", towards="c", distance=7.5)
    assert at(PATH, AtPoint(1, 0.25)) == on_arc
    assert at(PATH, AtPoint(0, 1)) == at(PATH, AtNode("b")) == SampledTrap(day=1, trap=1, node="b")


def test_coordinates_follow_the_line_of_the_arc():
    network = replace(PATH, coordinates=((0, 0), (2, 0), None), geometry=(None, ((2, 0), (2, 1), (5, 1))))
    traps = [at(network, point) for point in (AtPoint(0, 0.25), AtPoint(1, 0.5), AtNode("c"))]
    assert [(trap.x, trap.y, trap.longitude) for trap in traps] == [
        (0.5, 0, None),
        (3, 1, None),
        (5, 1, None),
    ]


def test_coordinates_are_not_made_up():
    network = Network.from_arcs([("a", "a", 1), ("a", "b", 1)], coordinates={"a": (1, 2)})
    assert [at(network, point).x for point in (AtPoint(0, 0.5), AtPoint(1, 0.5), AtNode("a"))] == [
        None,
        None,
        1,
    ]


def test_degrees_are_followed_along_the_globe():
    network = Network.from_arcs(
        [("a", "b", 1)], coordinates={"a": (170, 60), "b": (-150, 60)}, crs="EPSG:4326"
    )
    trap = at(network, AtPoint(0, 0.5))
    assert trap.longitude == pytest.approx(-170)
    globe = pyproj.Geod(ellps="WGS84")
    assert globe.inv(170, 60, trap.x, trap.y)[2] == pytest.approx(globe.inv(170, 60, -150, 60)[2] / 2)


def test_geojson_is_longitude_and_latitude(command):
    # In UTM zone 33, x = 500 km is the meridian of 15 degrees east.
    network = replace(PATH, coordinates=((4e5, 0), (6e5, 0), (7e5, 0)), crs="EPSG:32633")
    output = command(solution_of(network, Defender.fixed(AtPoint(0, 0.5))), "--format", "geojson")
    (feature,) = json.loads(output.out)["features"]
    assert feature["geometry"]["coordinates"] == pytest.approx([15, 0])
    assert feature["properties"].items() >= {"node": "a", "distance": 5, "unit": "m"}.items()
    assert not output.err


def test_geojson_says_what_it_does_not_know(command):
    network = replace(PATH, coordinates=((1, 2), (3, 4), None))
    output = command(solution_of(network, Defender.fixed(AtNode("a"), AtNode("c"))), "--format", "geojson")
    shapes = [feature["geometry"] for feature in json.loads(output.out)["features"]]
    assert shapes == [{"type": "Point", "coordinates": [1, 2]}, None]
    assert "own x and y" in output.err
    assert "1 trap, whose geometry is null" in output.err
    assert "needs coordinates" in command(solution_of(PATH), "--format", "geojson", status=2).err


def test_the_table(command):
    assert command(solution_of(PATH, Defender.fixed(AtPoint(1, 0.25), AtNode("a")))).out.splitlines() == [
        "day  trap  arc  name  distance (m)  from  towards",
        "  1     1    1  long          7.50  b     c",
        "  1     2                     0.00  a",
    ]


def test_names_stay_text(command):
    solution = solution_of(awkward_network())
    table = command(solution, "-n", 50, "--seed", 0).out
    assert "\x1b" not in table
    assert all(name in table for name in ("=cmd", "<b>&", "$x^$", "[red]", "a\\x1b[2Jb"))
    rows = list(csv.DictReader(io.StringIO(command(solution, "-n", 50, "--seed", 0, "--format", "csv").out)))
    assert (
        {row["node"] for row in rows}
        == {row["arc_name"] for row in rows}
        == {"'=cmd", "<b>&", "$x^$", "[red]"}
    )
    assert {row["unit"] for row in rows} == {"'@<u>"}


def test_a_csv_file_holds_the_same_draws_as_the_function(command, tmp_path):
    solution = solution_of(replace(PATH, nodes=("Zürich", "b", "c")))
    command(solution, "-n", 30, "--seed", 3, "--out", tmp_path / "plan.CSV")
    assert (tmp_path / "plan.CSV").read_bytes().startswith(b"\xef\xbb\xbfday,")
    rows = csv.DictReader((tmp_path / "plan.CSV").read_text(encoding="utf-8-sig").splitlines())
    expected = [(trap.node, trap.distance) for trap in sample(tmp_path / "solution.json", 30, seed=3)]
    assert [(row["node"], float(row["distance"])) for row in rows] == expected


def test_the_command_never_replaces_the_solution(command, tmp_path):
    output = command(solution_of(PATH), "--format", "csv", "--out", tmp_path / "solution.json", status=2)
    assert "would replace the file that is read" in output.err


def test_repelling_traps_are_drawn_together_and_not_from_their_listed_traps():
    sites = [AtNode("a"), AtNode("b"), AtNode("c")]
    defender = Defender((Placement.repelling(sites, [[1, 0], [0, 1], [1, 1]], 2),), (1.0,))
    nodes = [trap.node for trap in sample(solution_of(PATH, defender), 900, seed=0)]
    pairs = Counter(zip(nodes[::2], nodes[1::2], strict=True))
    assert set(pairs) == {("a", "b"), ("a", "c"), ("b", "c")}
    assert stats.chisquare(list(pairs.values())).pvalue > 1e-3


def test_grads_are_followed_along_the_geodesic():
    ends = {"a": (0, 95), "b": (100, 95)}
    trap = at(Network.from_arcs([("a", "b", 1)], coordinates=ends, crs="EPSG:4807"), AtPoint(0, 0.5))
    assert (trap.x, trap.y) == pytest.approx((50, 96.461), abs=1e-2)
    assert (trap.longitude, trap.latitude) == pytest.approx((45 + 2.337, 0.9 * trap.y), abs=0.1)
