"""A way to make a real worker hang in the middle of a solve, and to watch its process."""

import csv
import os
import time

import pytest

_STARTUP = """
import ctypes, os, pathlib, sys

if "lpgame._studies.worker" in sys.orig_argv:
    from lpgame._studies import warm

    solve_with, marker = warm.solve_with, pathlib.Path({marker!r})

    def hanging_once(network, *arguments):
        if network.name == {name!r} and not marker.exists():
            marker.write_text(str(os.getpid()))
            ctypes.PyDLL(None).sleep(300)  # PyDLL keeps the interpreter's lock, as stuck compiled code would.
        return solve_with(network, *arguments)

    warm.solve_with = hanging_once
"""


class Hang:
    """The first worker to solve the network `name` hangs. `folder` must be on its PYTHONPATH."""

    name = "theta:6,6,6"

    def __init__(self, folder):
        self.folder = folder
        self._marker = folder / "hanging"
        (folder / "sitecustomize.py").write_text(_STARTUP.format(marker=str(self._marker), name=self.name))

    def again(self):
        self._marker.unlink(missing_ok=True)

    def process(self):
        """The worker's process, once it hangs."""
        psutil = pytest.importorskip("psutil")
        return psutil.Process(int(_eventually(lambda: self._marker.exists() and self._marker.read_text())))

    @staticmethod
    def ends(process):
        psutil = pytest.importorskip("psutil")

        def ended():
            try:
                return process.status() == psutil.STATUS_ZOMBIE
            except psutil.NoSuchProcess:
                return True

        return _eventually(ended)


def _eventually(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        if time.monotonic() > deadline:
            pytest.fail("what the test waited for never happened")
        time.sleep(0.02)
    return found


@pytest.fixture(scope="session")
def eventually():
    return _eventually


@pytest.fixture(scope="module")
def module_hang(tmp_path_factory):
    return Hang(tmp_path_factory.mktemp("hang"))


@pytest.fixture
def hang(module_hang, monkeypatch):
    module_hang.again()
    monkeypatch.syspath_prepend(module_hang.folder)
    monkeypatch.setenv("PYTHONPATH", str(module_hang.folder), prepend=os.pathsep)
    return module_hang


@pytest.fixture
def results():
    def read(folder):
        with (folder / "results.csv").open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read
