"""What the compiler is doing in this process. Reading it does not import numba."""

import time


class CompilerActivity:
    """`finished` counts the kernels compiled, and `lost` those of them that no folder would keep.

    numba compiles in one thread at a time, and any thread may read.
    """

    def __init__(self) -> None:
        self.finished = self.lost = 0
        self._depth = 0
        self._since = self._earlier = 0.0

    @property
    def busy(self) -> bool:
        return self._depth > 0

    @property
    def seconds(self) -> float:
        """Spent on compiling so far. Loading compiled code does not count."""
        return self._earlier + (time.monotonic() - self._since if self.busy else 0.0)

    def begin(self) -> None:
        if not self.busy:
            self._since = time.monotonic()
        self._depth += 1

    def end(self) -> None:
        seconds = self.seconds
        self._depth -= 1
        if not self.busy:
            self._earlier = seconds


COMPILER = CompilerActivity()
