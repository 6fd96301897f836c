"""Worker processes on this machine, watched so that a crash or a hang costs only the job in hand."""

import contextlib
import math
import queue
import threading
import time
from collections.abc import Callable, Iterator

from lpgame._base.children import ENDED, ChildProcess, fate
from lpgame._studies.jobs import FAILED, Job, JobReport
from lpgame._studies.parameters import WORKERS

_ONE_THREAD = dict.fromkeys(
    (f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")), "1"
) | {"VECLIB_MAXIMUM_THREADS": "1"}


class Worker:
    """Runs jobs one at a time in a process that it keeps between jobs, and replaces when it is lost."""

    def __init__(self) -> None:
        self._process: ChildProcess | None = None

    def run(self, job: Job, cancelled: Callable[[], bool]) -> JobReport:
        if self._process is None or not self._process.alive:
            try:
                self._process = ChildProcess("lpgame._studies.worker", _ONE_THREAD)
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
            if message is ENDED:
                return JobReport(FAILED, message=f"the worker process {fate(process.kill())}")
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
