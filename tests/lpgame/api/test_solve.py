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
from lpgame._solvers.one_trap import search
from lpgame._solvers.run import Bound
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
        ({"format": 3}, "format 3"),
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


def test_every_public_name_loads():
    assert all(getattr(lpgame, name) is not None for name in lpgame.__all__)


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


def test_the_hints_of_the_two_best_bounds_reach_the_solution(monkeypatch):
    def offer(run):
        run.offer_lower(dataclasses.replace(run.lower, value=0.1, hints=lambda: {"beaten": 0}))
        run.offer_lower(dataclasses.replace(run.lower, value=0.2, hints=lambda: {"a": 1}))
        run.offer_upper(Bound(0.249, run.upper.build, "", lambda: {"b": 2}, best_attack_found=0.248))

    monkeypatch.setattr(search, "solve_one_trap", offer)
    solution = lpgame.solve("figure4", method="lp")
    assert (solution.hints, solution.best_attack_found) == ({"a": 1, "b": 2}, 0.248)


def test_a_contradiction_is_an_error_and_is_not_clipped(monkeypatch, capsys):
    monkeypatch.setattr(
        _solve, "known_results", lambda *_: [KnownResult("a false lemma", upper=Fraction(1, 5))]
    )
    assert main(["solve", "figure4", "--json"]) == 1
    out, err = capsys.readouterr()
    assert "contradict a false lemma" in err
    assert json.loads(out)["lower"] > 0.24 and not json.loads(out)["checks"][0]["passed"]
