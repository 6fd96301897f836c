import pytest

from lpgame._cli import main


def test_the_output_never_replaces_the_network(tmp_path, capsys):
    network = tmp_path / "network.json"
    network.write_text('[["a", "b", 1]]')
    assert main(["solve", str(network), "--out", str(network)]) == 2
    assert "would replace" in capsys.readouterr().err and network.read_text() == '[["a", "b", 1]]'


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
