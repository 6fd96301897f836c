"""How every kernel is compiled, in the solvers and in the checker."""

from collections.abc import Callable
from typing import Any

from numba import njit

from discretize.kernels.cache import KernelCache

inlined = njit(inline="always", error_model="numpy")


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the machine code on disk. It runs without the interpreter's lock."""
    # Both are stated, or numba would take them from whichever caller happened to be compiled first.
    return _cached(function, _nrt=True, fastmath=False)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A `kernel` that allocates no array, and whose sums may be rounded in any order.

    It counts no references, which makes small kernels on groups of arrays several times faster.
    """
    return _cached(function, _nrt=False, fastmath={"reassoc", "contract"})


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    compiled = njit(nogil=True, error_model="numpy", **options)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT leaves the function as it is.
        compiled._cache = KernelCache(compiled)
    return compiled


def lean_part(function: Callable[..., Any]) -> Any:
    """A part of a `lean_kernel`. Python cannot call it, which spares most of the time of compiling it."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return njit(error_model="numpy", _nrt=False, fastmath={"reassoc", "contract"}, **wrappers)(function)
