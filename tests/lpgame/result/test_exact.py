"""An exact value in a solution, its file, `verify` and the command."""

import json
from fractions import Fraction

import pytest

import lpgame
from lpgame._cli import main


@pytest.fixture(scope="module")
def solution():
    return lpgame.solve("flower:3,3,2,2", exact=True, time_limit=None)


def test_the_file_keeps_every_fraction(solution):
    record = json.loads(solution.to_json())
    assert (record["format"], record["exact"]["value"]) == (1, "11/50")
    assert lpgame.Solution.from_dict(record) == solution
    assert lpgame.verify(record).to_dict()["exact"]["claim"] == "11/50"


@pytest.mark.parametrize(("steps", "status"), [(0, "verified"), (1, "failed"), (-1, "failed")])
def test_verify_sees_a_value_moved_by_1e_40(solution, steps, status):
    record = solution.to_dict()
    record["exact"]["value"] = str(Fraction(11, 50) + Fraction(steps, 10**40))
    verification = lpgame.verify(record)
    assert (verification.status, verification.upper.verdict) == (status, "proved")


@pytest.mark.parametrize("bad", [0.5, "0.5", "1/0", "-1/2", "1e9", "9" * 5000, None, [], "\u0661/2"])
def test_a_number_that_is_no_fraction_is_named(solution, bad):
    record = solution.to_dict()
    record["exact"]["attacker"][0]["probability"] = bad
    with pytest.raises(lpgame.InputError, match="'probability'"):
        lpgame.Solution.from_dict(record)
    assert lpgame.verify(record).exact.verdict == "refuted"


def test_the_command_prints_the_value_and_writes_latex(tmp_path, capsys):
    assert main(["solve", "figure3", "--out", str(tmp_path / "value.tex")]) == 0
    assert "V = 1/4\n" in capsys.readouterr().out
    assert "$1/4$" in (tmp_path / "value.tex").read_text()
