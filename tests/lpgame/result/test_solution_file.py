import json
import math
from dataclasses import replace

import pytest

import lpgame
from lpgame import Defender, Estimate, InputError, Solution
from tests.lpgame.views.solutions import repelling_on_a_line, solution_of

PLAIN = solution_of(lpgame.read_network("star:1,1,1"))
REPELLING = solution_of(lpgame.read_network("line"), repelling_on_a_line(3))


def test_hints_and_the_best_attack_found_are_kept(tmp_path):
    solution = replace(PLAIN, hints={"windows": {"cost": 2**40, "sites": []}}, best_attack_found=0.2)
    solution.save(tmp_path / "a.json")
    loaded = Solution.load(tmp_path / "a.json")
    assert loaded == solution != replace(solution, hints={})
    assert hash(loaded) == hash(solution)
    assert "hints" not in PLAIN.to_dict()


def test_editing_a_record_leaves_its_solution_alone():
    solution = replace(PLAIN, hints={"windows": {"cost": 1}})
    solution.to_dict()["hints"]["windows"]["cost"] = 2
    assert solution.hints == {"windows": {"cost": 1}}


@pytest.mark.parametrize(
    ("member", "value"),
    [
        ("hints", []),
        ("hints", {"a": math.nan}),
        ("versions", {"a": math.inf}),
        ("best_attack_found", "0.2"),
        ("lower", 1e-320),
        ("upper", 1e308),
    ],
)
def test_what_could_not_be_saved_again_is_refused(member, value):
    with pytest.raises(InputError, match=member):
        Solution.from_dict(PLAIN.to_dict() | {member: value})


def test_format_2_is_written_only_for_repelling_traps():
    uniform = replace(REPELLING, defender=Defender.uniform(3))
    second = replace(uniform, estimate=Estimate(0.1, REPELLING.defender))
    for solution, number in [(PLAIN, 1), (uniform, 1), (REPELLING, 2), (second, 2)]:
        assert solution.to_dict()["format"] == number
        assert Solution.from_dict(json.loads(solution.to_json())) == solution


def test_a_program_that_adds_up_the_traps_of_format_2_gets_the_marginal():
    (placement,) = REPELLING.to_dict()["defender"]
    spots = [spot for trap in placement["traps"] for spot in trap["spread"]]
    assert len(placement["traps"]) == 3
    assert sum(spot["probability"] for spot in spots if spot["end"] <= 0.5) == pytest.approx(1.5)


@pytest.mark.parametrize(
    ("number", "cause"), [(1, "needs format 2"), (3, "has format 3"), (0, "has format 0")]
)
def test_a_wrong_format_is_refused(number, cause):
    with pytest.raises(InputError, match=cause):
        Solution.from_dict(REPELLING.to_dict() | {"format": number})
