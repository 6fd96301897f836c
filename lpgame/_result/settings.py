"""The options of a solve, checked in one place."""

import math
import numbers
from dataclasses import dataclass
from typing import Any

from discretize.errors import InputError

METHODS = ("auto", "lp", "matrix")
MOST_TRAPS = 100
MOST_CELLS = 200_000
MOST_THREADS = 1024
DEFAULT_TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Settings:
    """The options that a solution was computed with, defaults filled in. `solve` explains each.

    Attributes
    ----------
    traps : int
        The defender's number of traps.
    gap : float
        The gap that was asked.
    time_limit : float or None
        Seconds, or None for no limit.
    cells : int or None
        The size of the fixed grid, or None for an adaptive one.
    method : str
        "auto", "lp" or "matrix".
    seed : int
        The seed of the searches.
    solver : str or None
        The LP solver chosen for "matrix".
    exact : bool
        Whether an exact value was sought.
    threads : int or None
        The most threads that the search could use, or None for one on each core.
    """

    traps: int
    gap: float
    time_limit: float | None
    cells: int | None
    method: str
    seed: int
    solver: str | None
    exact: bool = False
    threads: int | None = None


def checked_settings(
    traps: int = 1,
    gap: float | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cells: int | None = None,
    method: str = "auto",
    seed: int = 0,
    solver: str | None = None,
    exact: bool = False,
    threads: int | None = None,
) -> Settings:
    """Fill in the defaults, and raise an `InputError` for a senseless option."""
    traps = whole_number(traps, "the number of traps", 1, MOST_TRAPS)
    if gap is None:
        gap = 1e-5 if traps == 1 else 1e-2
    if not _is_real(gap) or not 0 <= gap < math.inf:
        raise InputError(f"the gap must be a finite number of 0 or more, not {gap!r}")
    if time_limit is not None and (not _is_real(time_limit) or not time_limit > 0):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    if method not in METHODS:
        raise InputError(f"the method must be one of {', '.join(METHODS)}, not {method!r}")
    if solver is not None and method != "matrix":
        raise InputError("a solver can be chosen only with the method 'matrix'")
    if exact not in (True, False):
        raise InputError(f"exact must be True or False, not {exact!r}")
    return Settings(
        traps,
        float(gap),
        None if time_limit is None or math.isinf(time_limit) else float(time_limit),
        None if cells is None else whole_number(cells, "the number of cells", 1, MOST_CELLS),
        method,
        whole_number(seed, "the seed", 0, 2**63 - 1),
        solver,
        bool(exact),
        None if threads is None else whole_number(threads, "the number of threads", 1, MOST_THREADS),
    )


def whole_number(value: Any, what: str, least: int, most: int) -> int:
    if not _is_real(value) or not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} must be a whole number from {least} to {most:,}, not {value!r}")
    return int(value)


def _is_real(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)
