"""Signals that ask a command to stop. Each is treated as Ctrl-C."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from lpgame._base import interrupts

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")
# Wrappers such as timeout(1) pass a signal on, so one request can arrive twice.
_ECHO_SECONDS = 2.0


class StopSignals:
    """`received` is the number of the first signal to arrive during `handled`, or None."""

    def __init__(self) -> None:
        self.received: int | None = None
        self._arrived = 0.0
        self._holding = False

    @contextmanager
    def handled(self) -> Iterator[None]:
        self.received = None
        interrupts.forget()
        known = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
        # One that is ignored, as under nohup, stays so.
        free = [x for x in known if signal.getsignal(x) in (signal.SIG_DFL, signal.default_int_handler)]
        allowed = threading.current_thread() is threading.main_thread()
        previous = {number: signal.signal(number, self._handle) for number in free if allowed}
        try:
            yield
        finally:
            interrupts.forget()
            for number, handler in previous.items():
                signal.signal(number, handler)

    @contextmanager
    def held(self) -> Iterator[None]:
        """While a result is written, a first signal waits until that is done."""
        before, self._holding = self.received, True
        try:
            yield
        finally:
            self._holding = False
        if self.received != before:
            raise KeyboardInterrupt

    def _handle(self, number: int, frame: FrameType | None) -> None:
        if self.received is None:
            self.received, self._arrived = number, time.monotonic()
            if not self._holding:
                raise KeyboardInterrupt
        elif time.monotonic() - self._arrived > _ECHO_SECONDS:
            raise KeyboardInterrupt


STOP_SIGNALS = StopSignals()
