from dataclasses import replace

import pytest

import lpgame
from lpgame import Check, Defender, OnStretch
from tests.lpgame.views.solutions import repelling_on_a_line, solution_of, strata_on_a_line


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


def test_the_loops_of_a_flower_are_told_apart():
    attacker = lpgame.Attacker((lpgame.Attack((1,), (lpgame.Part(2, 0, 0.5),), ("centre",)),), (1.0,))
    text = str(solution_of(lpgame.read_network("flower:3,2,2"), attacker=attacker))
    assert "loop at centre (arc 1), 50% of loop at centre (arc 2)" in text


def test_the_best_attack_found_is_never_shown_as_a_bound():
    plain = solution_of(lpgame.read_network("line"))
    assert "NOT PROVEN" not in str(plain)
    assert "attack  0.21         (NOT PROVEN" in str(replace(plain, best_attack_found=0.21))


def test_the_summary_says_how_the_traps_keep_apart():
    line = lpgame.read_network("line")
    assert "sets 3 traps that repel each other;" in str(solution_of(line, repelling_on_a_line(3)))
    mix = [(1, strata_on_a_line(0, 0.5, 1)), (1, strata_on_a_line(0, 0.4, 1))]
    assert "2 traps, one in each of 2 strata;" in str(solution_of(line, Defender.from_weights(mix)))
    mix.append((1, strata_on_a_line(0, 0.4, 0.8)))
    assert "3 placements of 2 traps;" in str(solution_of(line, Defender.from_weights(mix)))


@pytest.mark.parametrize(("end", "even"), [(0.0, True), (0.5, False)])
def test_only_an_even_marginal_is_called_uniform(end, even):
    network = lpgame.read_network("star:1,1,1,1,1,1")
    defender = Defender.fixed(OnStretch(0, 1.0, end), *map(OnStretch, range(1, 6)))
    assert ("6.000  in all, uniform by length" in str(solution_of(network, defender))) == even


def test_the_likeliest_are_listed_in_any_order_and_the_rest_are_summed_by_kind():
    network = lpgame.read_network("star:1,1,1,1,1,1,1")
    attacker = lpgame.Attacker(tuple(lpgame.Attack((i,)) for i in range(7)), (0.01, 0.02, *[0.194] * 5))
    spots = (lpgame.AtNode("centre"), lpgame.Anywhere(), *map(OnStretch, range(7)))
    defender = Defender.fixed(lpgame.Spread(spots, (0.04, 0.05, *[0.13] * 7)))
    text = str(solution_of(network, defender, attacker))
    assert "3.00%  in 2 other ways" in text
    assert "26.00%  on 2 other arcs\n    4.00%  at 1 other node\n    5.00%  anywhere" in text
