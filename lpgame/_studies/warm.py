"""A solve whose time, and time limit, are not spent on compiling or importing."""

import sys
import threading
import time
from collections.abc import Callable

from numba.core import event

from discretize.network import Network
from lpgame._api.solution import Solution
from lpgame._api.solve import Progress, solve_with
from lpgame._result.settings import Settings

COMPILE_SECONDS = 600.0
_IMPORT_SECONDS = 0.5
_TOLERATED_SHARE = 0.1
_MOST_ATTEMPTS = 50


class _CompilerWatch(event.TimingListener):
    """Numba holds one lock while it compiles a kernel or loads it from its cache."""

    @property
    def busy(self) -> bool:
        return bool(self._depth > 0)

    @property
    def seconds(self) -> float:
        return float(self.duration) if self.done else 0.0


def solve_warm(
    network: Network,
    settings: Settings,
    progress: Callable[[Progress], None] | None = None,
    announce: Callable[[float | None], None] = lambda seconds: None,
) -> Solution:
    """Solve, and solve again for as long as first-time work took a notable share of the time.

    Which kernels a solve needs depends on the network, so no fixed warm-up would cover them all.
    `announce` is told before each step how many seconds it may take.
    """
    for _ in range(_MOST_ATTEMPTS):
        modules = len(sys.modules)
        with event.install_listener("numba:compiler_lock", _CompilerWatch()) as compiler:
            announce(settings.time_limit)
            solution = solve_with(network, settings, progress)
            if solution.status == "interrupted":
                break
            if compiler.busy or len(sys.modules) > modules:
                announce(COMPILE_SECONDS)
                _wait_for_search(compiler)
        overhead = compiler.seconds + _IMPORT_SECONDS * (len(sys.modules) > modules)
        if overhead <= _TOLERATED_SHARE * solution.seconds:
            break
    return solution


def search_is_running() -> bool:
    """Whether a search has outlived its solve, and still takes a core."""
    return any(thread.name == "lpgame-search" for thread in threading.enumerate())


def _wait_for_search(compiler: _CompilerWatch) -> None:
    """Let a search that ran out of time finish compiling, or the next attempt would fare no better."""
    quiet_since = time.monotonic()
    while search_is_running() and time.monotonic() - quiet_since < 2:
        time.sleep(0.02)
        if compiler.busy:
            quiet_since = time.monotonic()
