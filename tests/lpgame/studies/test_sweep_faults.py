"""Workers that die or hang, and sweeps that are killed, interrupted or started twice."""

import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import lpgame
from lpgame._cli import main
from lpgame._studies import processes
from lpgame._studies.parameters import WorkerParameters


def test_a_killed_worker_costs_only_its_row_which_the_next_run_fills(tmp_path, hang):
    networks = [hang.name, "circle"]
    with ThreadPoolExecutor() as threads:
        running = threads.submit(lpgame.sweep, networks, out=tmp_path, workers=1)
        hang.process().kill()
        lost, spared = running.result()
    assert (lost.status, lost.lower, spared.status) == ("failed", None, "converged")
    assert "signal 9" in lost.message
    rows = lpgame.sweep(networks, out=tmp_path, workers=1)
    assert [(row.status, row.reused) for row in rows] == [("converged", False), ("converged", True)]


def test_a_worker_that_hangs_past_its_time_limit_is_killed(tmp_path, hang, monkeypatch, capsys, results):
    monkeypatch.setattr(processes, "WORKERS", WorkerParameters(grace_seconds=2.0))
    with ThreadPoolExecutor() as threads:
        words = ["sweep", hang.name, "circle", "--time-limit", "1", "--workers", "1", "--out", str(tmp_path)]
        running = threads.submit(main, words)
        assert hang.ends(hang.process())
        assert running.result() == 1
    assert [row["status"] for row in results(tmp_path)] == ["failed", "converged"]
    assert "hung" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends a stuck worker with its parent")
@pytest.mark.parametrize(("blow", "status"), [("SIGKILL", -9), ("SIGINT", 130), ("SIGTERM", 143)])
def test_a_stopped_sweep_keeps_its_work_and_leaves_no_worker(
    tmp_path, hang, eventually, results, blow, status
):
    networks = ["circle", hang.name]
    command = [sys.executable, "-m", "lpgame", "sweep", *networks, "--workers", "1", "--out", tmp_path]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        # A shell starts background jobs with Ctrl-C ignored, and children inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as parent:
        try:
            worker = hang.process()
            assert eventually(lambda: results(tmp_path))[0]["network"] == "circle"
            with pytest.raises(lpgame.InputError, match="another sweep is writing"):
                lpgame.sweep("line", out=tmp_path)
            parent.send_signal(getattr(signal, blow))
            assert "Traceback" not in parent.communicate()[1]
        finally:
            parent.kill()
    assert parent.returncode == status
    assert hang.ends(worker)
    assert [row.status for row in lpgame.load_sweep(tmp_path)] == ["converged", "pending"]
    assert lpgame.sweep("circle", out=tmp_path)[0].reused


_SPAWNING_SCRIPT = """
import multiprocessing, os, signal, sys

# Some of what Windows lacks.
for module, names in ((os, "fork sched_getaffinity sysconf"), (signal, "SIGHUP")):
    for name in names.split():
        vars(module).pop(name, None)

import lpgame

def statuses(network):
    return [row.status for row in lpgame.sweep(network, out=sys.argv[1])]

if __name__ == "__main__":
    multiprocessing.set_start_method("spawn")
    with multiprocessing.Pool(1) as pool:
        print(pool.apply(statuses, ["line"]), lpgame.matrix_game("line", 2).payoffs.shape)
"""


def test_a_sweep_runs_under_spawn_even_inside_a_pool(tmp_path):
    (tmp_path / "script.py").write_text(_SPAWNING_SCRIPT)
    command = [sys.executable, tmp_path / "script.py", tmp_path / "out"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert (done.stdout, done.stderr) == ("['converged'] (3, 2)\n", "")
