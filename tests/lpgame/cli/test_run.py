"""The installed command, as a process of its own."""

import json
import os
import subprocess
import sys

import pytest

import lpgame

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full or a limit on memory")


def shell(line, *arguments, **environment):
    command = ["sh", "-c", line.replace("lpgame", '"$0" -m lpgame'), sys.executable, *arguments]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, timeout=300)


@only_linux
@pytest.mark.parametrize("line", ["solve figure3 >/dev/full", "--help >/dev/full", "--version >&-"])
def test_output_that_is_lost_gets_one_line_and_a_failing_status(line):
    done = shell(f"lpgame {line}")
    assert done.returncode == 2
    assert done.stderr.startswith("lpgame: error: cannot write to standard output: ")
    assert done.stderr.count("\n") == 1


@only_linux
def test_a_full_log_costs_a_sweep_nothing(tmp_path):
    assert shell('lpgame sweep line circle --workers 1 --out "$1" 2>/dev/full', tmp_path).returncode == 0
    assert [row.status for row in lpgame.load_sweep(tmp_path)] == ["converged"] * 2


@only_linux
def test_a_lack_of_memory_is_named_with_its_limit(tmp_path):
    with (tmp_path / "large.json").open("w") as sparse:
        sparse.truncate(2**29)
    done = shell('ulimit -v 300000; lpgame verify "$1"', tmp_path / "large.json", OPENBLAS_NUM_THREADS="1")
    message = "lpgame: error: out of memory, under this process's limit of 307 MB\n"
    assert (done.returncode, done.stderr) == (2, message)


# The time limit passes while a kernel compiles, and that goes on until after the answer is printed.
_SLOW_TO_COMPILE = """
import sys, threading, time
from numba.core import event
from discretize.kernels import kernel
from lpgame import _cli
from lpgame._solvers.one_trap import search

@kernel
def needed():
    return 1

class Delay(event.Listener):
    def on_start(self, _):
        self.clock.stop()
        answered.wait(60)
        time.sleep(0.5)

    def on_end(self, _): ...

def solve_one_trap(run):
    Delay.clock = run.clock
    needed()
    return "stalled"

def main(main=_cli.main):
    status = main()
    answered.set()
    return status

answered = threading.Event()
event.register("numba:compile", Delay())
search.solve_one_trap, _cli.main = solve_one_trap, main
sys.argv[1:] = ["solve", "figure4", "--json", "--method", "lp"]
_cli.run()
"""


def test_a_run_that_ends_while_compiling_says_so_and_keeps_the_kernel(tmp_path):
    (tmp_path / "script.py").write_text(_SLOW_TO_COMPILE)
    runs = [shell('"$0" "$1"', tmp_path / "script.py", NUMBA_CACHE_DIR=str(tmp_path)) for _ in range(2)]
    first, second = (json.loads(run.stdout) for run in runs)
    assert first["status"] == "time_limit" and "compiling took" in first["notices"][-1]
    assert (second["status"], second["notices"], runs[1].stderr) == ("stalled", [], "")
