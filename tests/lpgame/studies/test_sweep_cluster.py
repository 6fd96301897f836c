"""Sweeps on a real Dask scheduler with two workers, all on loopback."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

import lpgame
from lpgame._studies import cluster as cluster_module
from lpgame._studies.parameters import ClusterParameters

pytest.importorskip("distributed")

_LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, module_hang, eventually):
    home = tmp_path_factory.mktemp("cluster")
    paths = os.pathsep.join([str(module_hang.folder), *sys.path])
    environment = {**os.environ, "PYTHONPATH": paths, "DASK_TEMPORARY_DIRECTORY": str(home)}
    started = []

    def start(name, *words):
        with (home / f"{name}.log").open("w") as log:
            command = [sys.executable, "-m", "dask", *words, *_LOCAL]
            started.append(subprocess.Popen(command, cwd=home, env=environment, stderr=log))
        return started[-1]

    def address():
        try:
            return json.loads((home / "scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    try:
        scheduler = start("scheduler", "scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        found = eventually(address)
        workers = [start(name, "worker", found, "--no-nanny", "--nthreads", "1") for name in "ab"]
        eventually(lambda: all("Registered to" in (home / f"{name}.log").read_text() for name in "ab"))
        yield SimpleNamespace(address=found, scheduler=scheduler, workers=workers)
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_sweep_survives_what_befalls_a_cluster(tmp_path, cluster, hang, monkeypatch):
    """One test, since each stage needs the cluster as the last one left it, and starting one is slow."""
    monkeypatch.chdir(tmp_path)

    def run(*networks, **options):
        return lpgame.sweep(networks, out="out", scheduler=cluster.address, **options)

    # The workers live in another folder, where these names mean nothing. A solver that dies costs its row.
    (tmp_path / "ring.csv").write_text("from,to,length\na,b,1\nb,a,2\n")
    (tmp_path / "bad.csv").write_text("from,to,length\na,b,-1\n")
    with ThreadPoolExecutor() as threads:
        running = threads.submit(run, "ring.csv", "bad.csv", hang.name, "complete:3..5")
        hang.process().kill()
        rows = running.result()
    assert [row.status for row in rows] == ["converged", "bad_input", "failed", *["converged"] * 3]
    assert rows[0].load().total_length == 3
    assert all(worker.poll() is None for worker in cluster.workers)

    # Workers with another version solve nothing.
    with monkeypatch.context() as patch:
        patch.setattr(cluster_module, "__version__", "0.0.0")
        (row,) = run("line")
    assert row.message == f"the Dask worker has lpgame {lpgame.__version__}, but the sweep has lpgame 0.0.0"

    # Ctrl-C stops the solves that are running on the cluster.
    def interrupt(*_):
        stuck.append(hang.process())
        raise KeyboardInterrupt

    stuck = []
    hang.again()
    with pytest.raises(KeyboardInterrupt):
        run(hang.name, "absent.csv", progress=interrupt)
    assert hang.ends(stuck[0])

    # The job of a lost Dask worker goes to the other one.
    hang.again()
    with ThreadPoolExecutor() as threads:
        running = threads.submit(run, "ring.csv", hang.name)
        hang.process().parent().kill()
        rows = running.result()
    assert [(row.status, row.reused) for row in rows] == [("converged", True), ("converged", False)]

    # With no worker left, the sweep gives up rather than wait for ever.
    monkeypatch.setattr(cluster_module, "CLUSTER", ClusterParameters(no_workers_seconds=0.0))
    for worker in cluster.workers:
        worker.kill()
    kept, lost = run("ring.csv", "line")
    assert (kept.status, lost.status) == ("converged", "failed")
    assert "no workers" in lost.message

    # And so it does if the scheduler is lost.
    monkeypatch.setattr(cluster_module, "CLUSTER", ClusterParameters(connect_seconds=2.0))
    kept, *lost = run("ring.csv", "star:1,1..40", progress=lambda *_: cluster.scheduler.kill())
    assert kept.reused
    assert {row.status for row in lost} == {"failed"}


def test_an_unreachable_scheduler_is_refused_before_anything_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster_module, "CLUSTER", ClusterParameters(connect_seconds=0.2))
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(lpgame.InputError, match=f"cannot reach a Dask scheduler at {address}"):
            lpgame.sweep("line", out=tmp_path / "out", scheduler=address)
        with pytest.raises(lpgame.InputError, match="not both"):
            lpgame.sweep("line", out=tmp_path / "out", scheduler=address, workers=2)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("installed", "theirs"),
    [
        ({"__init__.py": "__version__ = '9.9'"}, "has lpgame 9.9, but"),
        ({"__init__.py": "__version__ = '1.0'", "_studies/cluster.py": ""}, "has lpgame 1.0 (source of"),
        ({}, "cannot import lpgame"),
    ],
)
def test_the_task_names_both_versions_whatever_the_worker_has(tmp_path, installed, theirs):
    from distributed.protocol.pickle import dumps

    for name, text in {"__init__.py": "raise ImportError", **installed}.items():
        (tmp_path / "lpgame" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "lpgame" / name).write_text(text)
    worker = [sys.executable, "-c", "import pickle, sys; print(pickle.load(sys.stdin.buffer)(b''))"]
    task = dumps(cluster_module.portable_task("1.0", "abc"))
    message = subprocess.run(worker, input=task, cwd=tmp_path, capture_output=True).stdout.decode()
    assert theirs in message and "the sweep has lpgame 1.0" in message
