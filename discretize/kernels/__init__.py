"""How every kernel is compiled, in the solvers and in the checker. numba is imported with the first one."""

from collections.abc import Callable
from typing import Any

_LEAN: dict[str, Any] = {"_nrt": False, "fastmath": {"reassoc", "contract"}}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the machine code on disk. It runs without the interpreter's lock."""
    # Both are stated, or numba would take them from whichever caller happened to be compiled first.
    return _cached(function, _nrt=True, fastmath=False)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """A `kernel` that allocates no array, and whose sums may be rounded in any order.

    It counts no references, which makes small kernels on groups of arrays several times faster.
    """
    return _cached(function, **_LEAN)


def lean_part(function: Callable[..., Any]) -> Any:
    """A part of a `lean_kernel`. Python cannot call it, which spares most of the time of compiling it."""
    from numba import njit

    wrappers: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return njit(error_model="numpy", **_LEAN, **wrappers)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A few lines that are compiled as part of each kernel that calls them."""
    from numba import njit

    return njit(inline="always", error_model="numpy")(function)


def _cached(function: Callable[..., Any], **options: Any) -> Any:
    from numba import njit

    from discretize.kernels.cache import KernelCache

    compiled = njit(nogil=True, error_model="numpy", **options)(function)
    if compiled is not function:  # NUMBA_DISABLE_JIT leaves the function as it is.
        compiled._cache = KernelCache(compiled)
    return compiled
