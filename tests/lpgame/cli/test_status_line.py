import sys
import time

from discretize.kernels.activity import COMPILER
from lpgame._cli.status_line import status_line


def test_a_terminal_is_told_of_compiling_while_the_caller_waits(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    shown, deadline = "", time.monotonic() + 60
    with status_line("checking"):
        COMPILER.begin()
        while "compiling" not in shown and time.monotonic() < deadline:
            time.sleep(0.02)
            shown += capsys.readouterr().err
        COMPILER.end()
    assert "compiling (first use only)  checking" in shown
    assert capsys.readouterr().err.endswith("\r\x1b[K")
