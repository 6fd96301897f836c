"""Worker processes on this machine, watched so that a crash or a hang costs only the job in hand.

They are plain subprocesses rather than `multiprocessing` ones, which would import the caller's script again
and could not be started from a Dask worker.
"""

import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from lpgame._studies.jobs import FAILED, Job, JobReport
from lpgame._studies.parameters import WORKERS

_ONE_THREAD = dict.fromkeys(
    (f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")), "1"
) | {"VECLIB_MAXIMUM_THREADS": "1"}
_ENDED = object()


class _Process:
    """One run of the worker program. `messages` ends with `_ENDED`."""

    def __init__(self) -> None:
        self.messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # Linux ties a child's life to the thread that started it, so that is the thread that waits for it.
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        started = self.messages.get()
        if isinstance(started, OSError):
            raise started
        self._child: subprocess.Popen[bytes] = started

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def send(self, job: Job) -> None:
        """Return at once, since a large job would block for as long as a hung worker does not read it."""

        def write() -> None:
            assert self._child.stdin is not None
            with contextlib.suppress(OSError, ValueError):
                pickle.dump(job, self._child.stdin)
                self._child.stdin.flush()

        threading.Thread(target=write, daemon=True).start()

    def kill(self) -> int:
        """End the process if it has not ended, and return its exit status."""
        self._child.kill()
        self._listener.join()
        return self._child.returncode

    def _listen(self) -> None:
        try:
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", "lpgame._studies.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, **_ONE_THREAD, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                start_new_session=True,  # Ctrl-C is for the parent to act on.
            )
        except OSError as error:
            self.messages.put(error)
            return
        self.messages.put(child)
        assert child.stdout is not None
        # A message that is cut short can raise almost anything. Leaving `child` closes its pipes.
        with contextlib.suppress(Exception), child:
            while True:
                self.messages.put(pickle.load(child.stdout))
        child.wait()
        self.messages.put(_ENDED)


class Worker:
    """Runs jobs one at a time in a process that it keeps between jobs, and replaces when it is lost."""

    def __init__(self) -> None:
        self._process: _Process | None = None

    def run(self, job: Job, cancelled: Callable[[], bool]) -> JobReport:
        if self._process is None or not self._process.alive:
            try:
                self._process = _Process()
            except OSError as error:
                return JobReport(FAILED, message=f"cannot start a worker process: {error}")
        process = self._process
        process.send(job)
        deadline = time.monotonic() + WORKERS.start_seconds
        while not cancelled():
            try:
                message = process.messages.get(timeout=WORKERS.poll_seconds)
            except queue.Empty:
                if time.monotonic() < deadline:
                    continue
                process.kill()
                return JobReport(FAILED, message="the worker process hung, and was killed")
            if message is _ENDED:
                return JobReport(FAILED, message=f"the worker process {_fate(process.kill())}")
            if isinstance(message, tuple):
                report: JobReport = message[0]
                if message[1]:
                    process.kill()
                return report
            deadline = math.inf if message is None else time.monotonic() + message + WORKERS.grace_seconds
        process.kill()
        return JobReport(FAILED, message="the job was cancelled")

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()


class LocalPool:
    """A `Pool` of up to `size` worker processes, each started when there is a job for it."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._busy = 0
        self._threads: list[threading.Thread] = []
        self._closing = threading.Event()
        self._jobs: queue.SimpleQueue[tuple[str, Job] | None] = queue.SimpleQueue()
        self._reports: queue.SimpleQueue[tuple[str, JobReport]] = queue.SimpleQueue()

    @property
    def has_room(self) -> bool:
        # A second job waits for each worker, which then need not stand idle while its result is written.
        return self._busy < 2 * self._size

    def submit(self, key: str, job: Job) -> None:
        self._busy += 1
        self._jobs.put((key, job))
        if len(self._threads) < min(self._busy, self._size):
            thread = threading.Thread(target=self._serve, daemon=True)
            thread.start()
            self._threads.append(thread)

    def finished(self, timeout: float) -> Iterator[tuple[str, JobReport]]:
        with contextlib.suppress(queue.Empty):
            while True:
                ready = self._reports.get(timeout=timeout)
                self._busy -= 1
                timeout = 0
                yield ready

    def close(self) -> None:
        self._closing.set()
        for _ in range(self._size):
            self._jobs.put(None)
        for thread in self._threads:
            thread.join()

    def _serve(self) -> None:
        with contextlib.closing(Worker()) as worker:
            while (waiting := self._jobs.get()) and not self._closing.is_set():
                key, job = waiting
                self._reports.put((key, worker.run(job, self._closing.is_set)))


def _fate(status: int) -> str:
    if status < 0:
        return f"died of signal {-status} ({signal.strsignal(-status)})"
    return f"ended with exit status {status}"
