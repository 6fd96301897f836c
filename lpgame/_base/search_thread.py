"""The thread that a search runs in, so that its caller can answer on time even while it compiles."""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import dataclass

from discretize.kernels.activity import COMPILER
from lpgame._base.machine import is_out_of_memory

# An exception in the middle of these would leave a module half imported, or lose a compilation.
_UNINTERRUPTIBLE = ("importlib", "_frozen_importlib", "numba", "llvmlite")


@dataclass(frozen=True)
class _EndingParameters:
    grace_seconds: float = 0.5
    """For a search to see that its clock has stopped."""
    abort_seconds: float = 3.0
    """For one that did not, to leave the import or the compiled code that it is in."""
    poll_seconds: float = 0.02
    """Between tries to abort it."""


class SearchThread(threading.Thread):
    """Does `work` once. When `done` is set, there may be an `error`, or it may be `out_of_memory`."""

    def __init__(self, work: Callable[[], None]) -> None:
        super().__init__(name="lpgame-search")
        self._work = work
        self.error: BaseException | None = None
        self.out_of_memory = False
        self.done = threading.Event()

    def launch(self) -> None:
        try:
            self.start()
        except (RuntimeError, MemoryError) as error:
            self._record(error)
            self.done.set()

    def run(self) -> None:
        try:
            self._work()
        except SystemExit:
            pass
        except BaseException as error:
            self._record(error)
        finally:
            self.done.set()

    def end(self) -> None:
        """Wait for work whose clock has stopped, and abort it if need be. A compilation is left to go on."""
        if not self.is_alive():
            return
        self.done.wait(_EndingParameters.grace_seconds)
        deadline, aborted = time.monotonic() + _EndingParameters.abort_seconds, False
        while not self.done.is_set() and not COMPILER.busy and time.monotonic() < deadline:
            aborted = aborted or self._abort()
            self.done.wait(_EndingParameters.poll_seconds)
        if self.done.is_set():
            self.join()

    def _abort(self) -> bool:
        """Make the work raise at its next line of Python, as Ctrl-C would, if that is safe now."""
        frame = sys._current_frames().get(self.ident or 0)
        if frame is None or self.done.is_set():
            return False
        modules = (str(x.f_globals.get("__name__")) for x, _ in traceback.walk_stack(frame))
        if any(module.startswith(_UNINTERRUPTIBLE) for module in modules):
            return False
        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(self.ident or 0), ctypes.py_object(SystemExit)
        )
        return True

    def _record(self, error: BaseException) -> None:
        # Dropping the error frees the arrays that its frames hold.
        self.out_of_memory = is_out_of_memory(error)
        self.error = None if self.out_of_memory else error


def search_is_running() -> bool:
    """Whether a search has outlived its solve."""
    return any(isinstance(x, SearchThread) and not x.done.is_set() for x in threading.enumerate())
