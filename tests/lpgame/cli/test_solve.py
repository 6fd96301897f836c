import errno
import json
import os
import signal
import threading
import time

import pytest

import lpgame
from lpgame._cli import main
from lpgame._solvers.one_trap import search


def test_the_output_never_replaces_the_network(tmp_path, capsys):
    network = tmp_path / "network.json"
    network.write_text('[["a", "b", 1]]')
    assert main(["solve", str(network), "--out", str(network)]) == 2
    assert "would replace" in capsys.readouterr().err and network.read_text() == '[["a", "b", 1]]'


def test_the_output_never_replaces_the_file_of_nodes(tmp_path, capsys):
    nodes = tmp_path / "nodes.csv"
    nodes.write_text("id,x,y\n")
    assert main(["solve", "line", "--nodes", str(nodes), "--out", str(nodes)]) == 2
    assert "would replace" in capsys.readouterr().err


def test_the_names_of_the_outputs_choose_latex_and_the_page(tmp_path):
    tex, page = tmp_path / "star.tex", tmp_path / "star.html"
    assert main(["solve", "star:1,1,1", "--out", str(tex), "--plot", str(page)]) == 0
    assert tex.read_text() == lpgame.solve("star:1,1,1").to_latex()
    assert "<script" in page.read_text(encoding="utf-8")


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
        ("line --threads 0", "number of threads"),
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


@pytest.fixture
def default_signals():
    numbers = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
    previous = {number: signal.signal(number, signal.SIG_DFL) for number in numbers}
    yield
    for number, handler in previous.items():
        assert signal.signal(number, handler) == signal.SIG_DFL


def send(name):
    """Signal this process, unless that would end it."""
    number = getattr(signal, name)
    assert callable(signal.getsignal(number))
    signal.pthread_kill(threading.main_thread().ident, number)


@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGHUP", 129)])
def test_a_signal_still_writes_the_solution(name, status, default_signals, tmp_path, monkeypatch, capsys):
    def signalled(run):
        send(name)
        while not run.clock.expired:
            time.sleep(0.01)
        send(name)  # as a wrapper that passes it on would

    monkeypatch.setattr(search, "solve_one_trap", signalled)
    assert main(["solve", "figure4", "--out", str(tmp_path / "out.json")]) == status
    solution = lpgame.Solution.load(tmp_path / "out.json")
    assert solution.status == "interrupted" and solution.lower <= 20 / 81 <= solution.upper
    assert "lower" in capsys.readouterr().out


def test_a_signal_waits_until_the_solution_is_written(default_signals, tmp_path, monkeypatch):
    save = lpgame.Solution.save
    monkeypatch.setattr(lpgame.Solution, "save", lambda *x: (send("SIGTERM"), save(*x)))
    assert main(["solve", "line", "--out", str(tmp_path / "out.json")]) == 143
    assert lpgame.Solution.load(tmp_path / "out.json").status == "converged"


def test_a_disk_that_fills_during_the_solve_still_prints_it(tmp_path, monkeypatch, capsys):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(search, "solve_one_trap", lambda run: monkeypatch.setattr(os, "fsync", full))
    (tmp_path / "out.json").write_text("older")
    assert main(["solve", "figure4", "--json", "--out", str(tmp_path / "out.json")]) == 2
    out, err = capsys.readouterr()
    assert json.loads(out)["lower"] > 0.24 and "No space left" in err
    assert (tmp_path / "out.json").read_text() == "older"
