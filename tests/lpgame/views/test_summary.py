from dataclasses import replace

import lpgame
from lpgame import Check


def verdicts(solution):
    lines = str(solution).partition("Checks against the paper\n")[2].splitlines()
    return {check.name: line.split("  ")[1] for check, line in zip(solution.checks, lines, strict=True)}


def test_a_bound_is_not_checked_against_its_own_source():
    found = verdicts(lpgame.solve("star:1,1,1"))
    assert found["symmetric star (Theorem 14)"] == "from the paper"
    assert found["uniform trap (Lemma 4)"] == found["ratio 27/25 (Corollary 11)"] == "ok"


def test_the_bound_of_uniform_traps_is_the_papers_under_any_name():
    solution = lpgame.solve("circle")
    renamed = replace(solution, lower_argument="a search", upper_argument="independent uniform traps")
    assert verdicts(renamed)["uniform trap (Lemma 4)"] == "from the paper"
    assert verdicts(renamed)["circle (Theorem 2)"] == "ok"


def test_a_failed_check_says_so_whatever_its_source():
    solution = lpgame.solve("circle")
    failed = replace(solution, checks=(Check(solution.lower_argument, 0.3, None, False),))
    assert list(verdicts(failed).values()) == ["FAILED"]
