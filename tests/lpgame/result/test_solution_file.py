import math
from dataclasses import replace

import pytest

import lpgame
from lpgame import InputError, Solution
from tests.lpgame.views.solutions import solution_of

PLAIN = solution_of(lpgame.read_network("star:1,1,1"))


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
    [("hints", []), ("hints", {"a": math.nan}), ("versions", {"a": math.inf}), ("best_attack_found", "0.2")],
)
def test_what_could_not_be_saved_again_is_refused(member, value):
    with pytest.raises(InputError, match=member):
        Solution.from_dict(PLAIN.to_dict() | {member: value})
