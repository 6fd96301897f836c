"""Child processes that run one of our modules, talk in pickles, and never outlive their parent.

They are plain subprocesses rather than `multiprocessing` ones, which would import the caller's script again
and could not be started from a daemon such as a Dask worker.
"""

import contextlib
import ctypes
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

ENDED = object()
_PR_SET_PDEATHSIG = 1


class ChildProcess:
    """One run of `module`, which calls `serve`. `messages` gets what it sends, and then `ENDED`."""

    def __init__(self, module: str, environment: Mapping[str, str] | None = None) -> None:
        self.messages: queue.SimpleQueue[Any] = queue.SimpleQueue()
        # Linux ties a child's life to the thread that started it, so that is the thread that waits for it.
        self._listener = threading.Thread(target=self._listen, args=(module, environment or {}), daemon=True)
        self._listener.start()
        started = self.messages.get()
        if isinstance(started, Exception):
            raise started
        self._child: subprocess.Popen[bytes] = started

    @property
    def alive(self) -> bool:
        return self._child.poll() is None

    def send(self, request: Any) -> None:
        """Return at once, since a large request would block for as long as a hung child does not read it."""

        def write() -> None:
            assert self._child.stdin is not None
            with contextlib.suppress(OSError, ValueError):
                pickle.dump(request, self._child.stdin, pickle.HIGHEST_PROTOCOL)
                self._child.stdin.flush()

        threading.Thread(target=write, daemon=True).start()

    def kill(self) -> int:
        """End the process if it has not ended, and return its exit status."""
        self._child.kill()
        self._listener.join()
        return self._child.returncode

    def _listen(self, module: str, environment: Mapping[str, str]) -> None:
        try:
            child = subprocess.Popen(
                [sys.executable, "-P", "-m", module],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, **environment, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
                # Ctrl-C is for the parent to act on. Each system heeds one of these two.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        except Exception as error:
            self.messages.put(error)
            return
        self.messages.put(child)
        assert child.stdout is not None
        # A message that is cut short can raise almost anything. Leaving `child` closes its pipes.
        with contextlib.suppress(Exception), child:
            while True:
                self.messages.put(pickle.load(child.stdout))
        child.wait()
        self.messages.put(ENDED)


def serve(handle: Callable[[Any, Callable[[Any], None]], None]) -> None:
    """In the child: call `handle(request, send)` for each request, until the parent ends."""
    if sys.platform == "linux":
        # This holds even while compiled code keeps `receive` from running.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # No library may print into the one pipe, or wait on the other.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def receive() -> None:
        try:
            while True:
                requests.put(pickle.load(incoming))
        finally:
            os._exit(0)

    def send(message: Any) -> None:
        pickle.dump(message, outgoing)
        outgoing.flush()

    threading.Thread(target=receive, daemon=True).start()
    try:
        while True:
            handle(requests.get(), send)
    finally:
        os._exit(1)


def fate(status: int) -> str:
    """How a process with this exit status ended."""
    if status >= 0:
        return f"ended with exit status {status}"
    cause = ", as when the system runs out of memory" if -status == signal.SIGKILL else ""
    return f"died of signal {-status} ({signal.strsignal(-status)}){cause}"
