"""How every kernel is compiled, in the solvers and in the checker."""

from collections.abc import Callable
from typing import Any

from numba import njit

from discretize.kernels.cache import KernelCache

inlined = njit(inline="always", error_model="numpy")


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the machine code on disk. It runs without the interpreter's lock."""
    compiled = njit(nogil=True, error_model="numpy")(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT leaves the function as it is.
        compiled._cache = KernelCache(compiled)
    return compiled
