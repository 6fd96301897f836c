"""Which Ctrl-C ends a call with its result so far, and which stops the caller's program."""

import math
import time

_REPEAT_SECONDS = 5.0
_latest = -math.inf


def absorb(interrupt: KeyboardInterrupt, always_raise: bool = False) -> None:
    """Raise it again if it soon follows another, even in an earlier call: that is how a loop is stopped."""
    global _latest
    previous, _latest = _latest, time.monotonic()
    if always_raise or _latest - previous < _REPEAT_SECONDS:
        raise interrupt


def forget() -> None:
    """Count the next Ctrl-C as a first one."""
    global _latest
    _latest = -math.inf
