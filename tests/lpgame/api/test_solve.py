import dataclasses
import json
import signal
import threading
from fractions import Fraction

import numpy as np
import pytest

import lpgame
from lpgame import InputError, Solution
from lpgame._api import solve as _solve
from lpgame._cli import main
from lpgame._solvers import matrix as _matrix
from lpgame._solvers.one_trap import search
from validation.known import KnownResult


def test_solve_is_silent_and_its_result_is_frozen(capfd):
    solution = lpgame.solve("figure4", time_limit=None)
    assert capfd.readouterr() == ("", "")
    with pytest.raises(dataclasses.FrozenInstanceError):
        solution.lower = 1


def test_a_solution_saves_and_loads(tmp_path):
    solution = lpgame.solve([("é\x1b[31m", 0, 3), (0, 1, 2), (0, 2, 2), (2, "=x", 0)], time_limit=None)
    solution.save(tmp_path / "solution.json")
    assert Solution.load(tmp_path / "solution.json") == solution
    assert [path.name for path in tmp_path.iterdir()] == ["solution.json"]
    assert "contracted 1 arc of length zero" in str(solution) and "\x1b" not in str(solution)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "format 2"),
        ({"lower": "low"}, "'lower' of the solution must be a finite number"),
        ({"attacker": None}, "no 'attacker'"),
        ({"traps": 2}, "sets 1 traps"),
        ({"exact_lower": "a/b"}, "must be a fraction"),
    ],
)
def test_a_damaged_solution_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        Solution.from_dict(lpgame.solve("line").to_dict() | change)


def test_a_repeated_member_is_refused(tmp_path):
    (tmp_path / "twice.json").write_text('{"upper": 0.1,' + lpgame.solve("line").to_json()[1:])
    with pytest.raises(InputError, match="'upper' twice"):
        lpgame.verify(tmp_path / "twice.json")


def test_numpy_numbers_are_numbers():
    solution = lpgame.solve("line")
    assert (
        Solution.from_dict(solution.to_dict() | {"upper": np.float64(0.25), "traps": np.int64(1)}) == solution
    )


def test_the_output_never_replaces_the_network(tmp_path, capsys):
    network = tmp_path / "network.json"
    network.write_text('[["a", "b", 1]]')
    assert main(["solve", str(network), "--out", str(network)]) == 2
    assert "would replace" in capsys.readouterr().err and network.read_text() == '[["a", "b", 1]]'


def test_every_public_name_loads():
    assert all(getattr(lpgame, name) is not None for name in lpgame.__all__)
    assert set(lpgame.__all__) == {*lpgame._MODULE_OF, "paper"}


@pytest.fixture
def stuck_search(monkeypatch):
    """A search that ignores the clock, as one does while it compiles."""
    entered, release = threading.Event(), threading.Event()

    def stuck(run):
        entered.set()
        release.wait(60)

    monkeypatch.setattr(search, "solve_one_trap", stuck)
    yield entered
    release.set()


def test_the_time_limit_returns_the_bounds_so_far(stuck_search):
    solution = lpgame.solve("figure4", time_limit=0.2)
    assert solution.status == "time_limit" and solution.lower <= 20 / 81 <= solution.upper


def test_ctrl_c_still_writes_the_solution(stuck_search, tmp_path):
    def press_ctrl_c():
        stuck_search.wait(60)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Thread(target=press_ctrl_c).start()
        assert main(["solve", "figure4", "--out", str(tmp_path / "out.json")]) == 130
    finally:
        signal.signal(signal.SIGINT, previous)
    solution = Solution.load(tmp_path / "out.json")
    assert solution.status == "interrupted" and solution.lower <= 20 / 81 <= solution.upper


def test_a_contradiction_is_an_error_and_is_not_clipped(monkeypatch, capsys):
    monkeypatch.setattr(
        _solve, "known_results", lambda *_: [KnownResult("a false lemma", upper=Fraction(1, 5))]
    )
    assert main(["solve", "figure4", "--json"]) == 1
    out, err = capsys.readouterr()
    assert "contradict a false lemma" in err
    assert json.loads(out)["lower"] > 0.24 and not json.loads(out)["checks"][0]["passed"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("figure5", "figure4:AB,AC,BC"),
        ("star:1,-2", "-2 is negative"),
        ("star:1,nan", "not a finite number"),
        ("star", "lengths after a colon"),
        ("figure4:1,1,1", "sum to 5"),
        ("line:3", "no parameters"),
        ("grid:3", "grid:3,4"),
        ("complete:1", "no arcs"),
        ("complete:99999", "limit"),
        ("line --traps 0", "number of traps"),
        ("line --traps 101", "from 1 to 100"),
        ("line --gap -1", "gap"),
        ("line --gap nan", "gap"),
        ("line --time-limit 0", "time limit"),
        ("line --cells 0", "cells"),
        ("line --seed -1", "seed"),
        ("line --method best", "invalid choice"),
        ("line --solver HIGHS", "only with the method 'matrix'"),
        ("line --method matrix --solver nothing", "not installed"),
        ("line --out no/such/folder.json", "does not exist"),
        ("figure4 --method matrix --cells 5000", "too large"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(words, message, capsys):
    assert main(["solve", *words.split()]) == 2
    out, err = capsys.readouterr()
    assert not out and message in err and err.count("\n") == 1


def test_the_matrix_of_a_line():
    game = lpgame.matrix_game("line", cells=2)
    rows = {tuple(attack): list(payoffs) for attack, payoffs in zip(game.attacks, game.payoffs, strict=True)}
    assert rows == {(1, 0): [0, 0.5], (0, 1): [0.5, 0], (1, 1): [0, 0]}


def test_a_matrix_is_refused_by_counting_its_attacks(monkeypatch):
    monkeypatch.setattr(_matrix, "MOST_ENTRIES", 4763 * 21)
    assert lpgame.matrix_game("figure4", 18).payoffs.shape == (4763, 21)
    with pytest.raises(InputError, match="too large"):
        lpgame.matrix_game("figure4", 19)


@pytest.mark.parametrize("solver", ["scipy", "HIGHS", "clarabel"])
@pytest.mark.parametrize(("traps", "value"), [(1, 2 / 9), (2, 1 / 8)])
def test_every_matrix_solver_brackets_the_value(solver, traps, value):
    solution = lpgame.solve("star:1,1,1", traps, method="matrix", cells=12, solver=solver, time_limit=None)
    assert 0.95 * value <= solution.lower <= value * 1.0006 and value <= solution.upper <= 1.2 * value


def test_a_matrix_with_more_traps_than_cells_earns_nothing():
    assert not np.any(lpgame.matrix_game("line", cells=2, traps=3).payoffs)
    solution = lpgame.solve("line", 3, method="matrix", cells=2)
    assert 0 < solution.lower <= 1 / 12 <= solution.upper
