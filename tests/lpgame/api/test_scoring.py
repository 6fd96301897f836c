import json
from dataclasses import replace

import pytest

import lpgame
from lpgame import Anywhere, AtNode, AtPoint, Attack, Defender, InputError
from lpgame._cli import main


@pytest.fixture(scope="module")
def star():
    return lpgame.solve("star:1,1,1,1")


@pytest.fixture
def run(capsys):
    def run(*words):
        status = main(["score", *map(str, words)])
        return status, "".join(capsys.readouterr())

    return run


def assert_holds(lower, upper, value, width=1e-9):
    assert lower - 1e-15 <= value <= upper + 1e-15
    assert upper - lower < width


@pytest.mark.parametrize(
    ("defender", "worst"),
    [
        (Defender.uniform(), 1 / 4),
        ("uniform", 1 / 4),
        (["centre"], 1 / 4),
        (AtNode("leaf1"), 1),
        ([AtPoint(0, 0.5)], 7 / 8),
        (lpgame.Spread((Anywhere(), AtNode("centre")), (0.8, 0.2)), 1 / 5),
    ],
)
def test_a_defenders_worst_case_and_regret(star, defender, worst):
    score = lpgame.score_defender(star.network, defender, solution=star)
    assert_holds(score.lower, score.upper, worst)
    assert_holds(score.regret_lower, score.regret_upper, worst - 1 / 5)


def test_the_best_attack_avoids_a_fixed_trap():
    score = lpgame.score_defender("line", [AtPoint(0, 0.25)])
    ((arc, start, end),) = score.best_attack.intervals()
    assert (arc, start, end) == (0, pytest.approx(0.25), 1)
    assert_holds(score.regret_lower, score.regret_upper, 1 / 2)


def test_several_fixed_traps():
    score = lpgame.score_defender("line", [AtPoint(0, 0.25), AtPoint(0, 0.5)])
    assert_holds(score.lower, score.upper, 1 / 2, 1e-2)
    assert_holds(score.regret_lower, score.regret_upper, 1 / 2 - 1 / 8, 1e-2)


@pytest.mark.parametrize(("traps", "worst"), [(1, 3 / 16), (2, 1 / 8)])
def test_an_attackers_worst_case(traps, worst):
    score = lpgame.score_attacker("star:1,1,1,1", [Attack((arc,)) for arc in range(4)], traps=traps, gap=0.2)
    assert_holds(score.lower, score.upper, worst)
    assert len({trap.arc for trap in score.best_traps}) == traps
    assert score.regret_upper == pytest.approx(score.solution.upper - worst)


def test_a_solutions_own_strategies_have_no_regret(star):
    for score in (
        lpgame.score_defender(star.network, star.defender, solution=star),
        lpgame.score_attacker(star.network, star.attacker, solution=star),
    ):
        assert score.regret_lower == 0
        assert score.regret_upper < 1e-9


def test_a_solution_of_another_game_is_refused(star):
    with pytest.raises(InputError, match="other arcs or lengths"):
        lpgame.score_defender("star:1,1,1,2", "uniform", solution=star)
    with pytest.raises(InputError, match="for 1 trap, not 2"):
        lpgame.score_defender(star.network, Defender.uniform(2), solution=star)
    with pytest.raises(InputError, match="better than the solution's bounds"):
        lpgame.score_defender(star.network, "uniform", solution=replace(star, lower=0.3, upper=0.3))


@pytest.mark.parametrize("defender", [[], [0.5], {"centre": 1}, None, [AtPoint(9, 0.5)], ["nowhere"]])
def test_what_is_no_defender_is_refused(star, defender):
    with pytest.raises(InputError):
        lpgame.score_defender(star.network, defender, solution=star)


@pytest.mark.parametrize("attacker", [[], "leaf1", Attack((0, 1)), Attack((4,))])
def test_what_is_no_attacker_is_refused(star, attacker):
    with pytest.raises(InputError):
        lpgame.score_attacker(star.network, attacker, solution=star)


def test_a_mix_on_the_command_line(run):
    status, output = run(
        "star:1,1,1,1", "--defender", "uniform", "--defender", "centre", "--weights", "4,1", "--json"
    )
    score = json.loads(output)
    assert status == 0
    assert_holds(score["lower"], score["upper"], 1 / 5)
    assert score["regret_upper"] < 1e-9


def test_the_summaries(run):
    output = run("star:1,1,1,1", "--defender", "centre")[1]
    assert "it concedes 24.9% to 25.1% more than an optimal defender" in output
    assert "takes 25.00% of the network" in output
    output = run("line", "--attacker", "arc:0@0..0.25", "--attacker", "arc:0@0.25..1")[1]
    assert "worst case  0.12499" in output or "worst case  0.125" in output
    assert "The best placement found\n  arc 0 (a - b), " in output


@pytest.mark.parametrize("player", ["defender", "attacker"])
def test_strategies_from_files(run, star, tmp_path, player):
    solution, bare = tmp_path / "solution.json", tmp_path / "bare.json"
    star.save(solution)
    bare.write_text(json.dumps(star.to_dict()[player]), encoding="utf-16")
    for path in (solution, bare):
        score = json.loads(run("star:1,1,1,1", f"--{player}-file", path, "--solution", solution, "--json")[1])
        assert_holds(score["lower"], score["upper"], 1 / 5)
    status, output = run("star:1,1,1", f"--{player}-file", solution)
    assert (status, "its arcs are not those of" in output) == (2, True)


@pytest.mark.parametrize(
    ("words", "phrase"),
    [
        ([], "one of the arguments"),
        (["--defender", "centre", "--weights", "1,2"], "2 numbers for 1 placement"),
        (["--defender", "centre", "--traps", "2"], "sets 1 trap"),
        (["--defender", "centre", "--defender", "leaf1", "leaf2"], "same number of traps"),
        (["--defender", "centre", "--weights", "-1"], "not negative"),
        (["--attacker", "arc:0@0.5..1", "arc:1"], "attack 0 is not connected"),
        (["--attacker", "uniform"], "made of arcs"),
    ],
)
def test_bad_commands(run, words, phrase):
    status, output = run("star:1,1,1", *words)
    assert status == 2
    assert phrase in output
