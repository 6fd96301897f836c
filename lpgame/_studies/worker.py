"""The program of a worker process: it reads jobs from standard input and answers on standard output."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable
from dataclasses import replace
from typing import BinaryIO

from discretize.errors import InputError
from discretize.network import Network
from lpgame._networks.builtins import builtin
from lpgame._networks.reading import read_bytes, read_network
from lpgame._studies.jobs import BAD_INPUT, FAILED, Job, JobReport
from lpgame._studies.parameters import WORKERS
from lpgame._studies.warm import search_is_running, solve_warm

_PR_SET_PDEATHSIG = 1


def main() -> None:
    """Each answer is the seconds that the next step may take (None for any), or (report, retiring)."""
    _die_with_parent()
    # Whatever a library prints must not mix with the answers.
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(sys.stdin.buffer, jobs), daemon=True).start()

    def answer(message: object) -> None:
        pickle.dump(message, answers)
        answers.flush()

    try:
        while True:
            report = run_job(jobs.get(), answer)
            answer((report, search_is_running()))
    finally:
        os._exit(1)


def _die_with_parent() -> None:
    """On Linux this holds even while compiled code keeps `_receive` from running."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def _receive(pipe: BinaryIO, jobs: "queue.SimpleQueue[Job]") -> None:
    """The pipe ends when the parent does, and then so does the worker."""
    try:
        while True:
            jobs.put(pickle.load(pipe))
    finally:
        os._exit(0)


def run_job(job: Job, announce: Callable[[float | None], None]) -> JobReport:
    try:
        announce(WORKERS.read_seconds + job.size / WORKERS.read_bytes)
        network = _network(job)
        writing = network.arc_count / WORKERS.written_arcs
        solution = solve_warm(
            network, job.settings, announce=lambda seconds: announce(seconds and seconds + writing)
        )
        return replace(JobReport.of(solution), text=solution.to_json() + "\n")
    except InputError as error:
        return JobReport(BAD_INPUT, message=str(error))
    except Exception as error:
        return JobReport(FAILED, message=f"{type(error).__name__}: {error}")


def _network(job: Job) -> Network:
    if isinstance(job.content, bytes):
        return read_bytes(job.content, job.name, **job.read_options)
    if isinstance(job.content, Network):
        return job.content
    return read_network(builtin(job.content), **job.read_options)


if __name__ == "__main__":
    main()
