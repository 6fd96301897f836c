"""How every kernel is compiled, in the solvers and in the checker."""

from numba import njit

kernel = njit(cache=True, nogil=True, error_model="numpy")
inlined = njit(inline="always", error_model="numpy")
