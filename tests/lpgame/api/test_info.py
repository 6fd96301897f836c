import json
from fractions import Fraction

import pytest

import lpgame
from lpgame._cli import main


def printed(capsys, *words):
    assert main(["info", *words]) == 0
    return capsys.readouterr().out


def test_figure4(capsys):
    record = json.loads(printed(capsys, "figure4", "--json"))
    counts = {"arcs": 6, "components": 1, "junctions": 3, "leaves": 2, "cycles": 2, "blocks": 4, "bridges": 2}
    assert {key: record[key] for key in counts} == counts and record["total_length"] == pytest.approx(1)
    assert (record["centroid"], record["exact_lower"], record["exact_upper"]) == (None, "20/81", "1/4")
    text = printed(capsys, "figure4")
    assert "reconstruction" in text and "does not prove" in text


@pytest.mark.parametrize(
    ("name", "shape", "halves"),
    [
        ("line", "line", "found"),
        ("theta:1,2", "circle", "found"),
        ("complete:4", "2-connected", "found"),
        ("star:3,3,2,2", "star", "impossible"),
        ("figure3", "general", "found"),
        ("figure4", "general", "not_found"),
    ],
)
def test_shape_and_halves(name, shape, halves):
    found = lpgame.info(name)
    assert (found.shape, found.halves) == (shape, halves)


def test_results_follow_the_number_of_traps(capsys):
    assert lpgame.info("circle", 3).lower == lpgame.info("circle", 3).upper == Fraction(1, 12)
    assert "Together they give V = 1/12" in printed(capsys, "circle", "--traps", "3")
    assert "Together they give V <= 4/27 (0.148148149)" in printed(capsys, "complete:4", "--traps", "2")
    assert main(["info", "circle", "--traps", "0"]) == 2


def test_a_centroid_inside_an_arc_is_given_in_the_unit_of_the_network(capsys):
    assert "inside arc 0 (centre - leaf1), 1.5 from centre" in printed(capsys, "star:5,1,1")


def test_a_disconnected_network_is_described_as_read(tmp_path, capsys):
    path = tmp_path / "apart.csv"
    path.write_text("from,to,length\na,b,1\nc,d,2\nd,c,3\ne,f,0\n")
    record = json.loads(printed(capsys, str(path), "--json"))
    assert (record["arcs"], record["total_length"], record["components"]) == (4, 6, 3)
    assert (record["blocks"], record["cycles"], record["results"]) == (2, 1, [])
    assert "--largest-component" in printed(capsys, str(path))
    assert "circle (Theorem 2)" in printed(capsys, str(path), "--largest-component")


def test_names_cannot_drive_the_terminal():
    text = str(lpgame.info([("\x1b[2J", leaf, 1) for leaf in range(3)]))
    assert "\x1b" not in text and "node \\x1b[2J" in text


def test_long_fractions_are_shown_as_decimals():
    found = lpgame.info([(0, leaf, leaf**0.5) for leaf in range(1, 120)])
    assert found.to_dict()["exact_lower"] is None and max(map(len, str(found).splitlines())) < 100
