"""What this process may use of the machine, on any system."""

import contextlib
import errno
import os
import sys
from pathlib import Path

if sys.platform != "win32":
    import resource

_ASSUMED_MEMORY = 8 * 2**30
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
# How Python, the dynamic loader and C++ libraries report memory that they were refused.
_REFUSALS = ("can't start new thread", "failed to map segment", "cannot allocate memory", "bad_alloc")


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def usable_memory() -> int:
    """Bytes: the least of the machine's memory, a container's limit and the process's own."""
    try:
        sizes = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    except (AttributeError, ValueError, OSError):
        sizes = [_ASSUMED_MEMORY]
    for path in _CONTAINER_LIMITS:
        with contextlib.suppress(OSError, ValueError):
            sizes.append(int(Path(path).read_bytes()))
    return min(sizes + _process_limits())


def is_out_of_memory(error: BaseException | None) -> bool:
    """Whether the error, or one that led to it, comes from a lack of memory."""
    while error is not None:
        if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
            return True
        from_library = isinstance(error, ImportError | OSError | RuntimeError)
        if from_library and _process_limits() and any(words in str(error).lower() for words in _REFUSALS):
            return True
        error = error.__context__
    return False


def out_of_memory_words() -> str:
    limits = _process_limits()
    return "out of memory" + (
        f", under this process's limit of {min(limits) / 1e6:,.0f} MB" if limits else ""
    )


def _process_limits() -> list[int]:
    if sys.platform == "win32":
        return []
    limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
    return [limit for limit in limits if limit != resource.RLIM_INFINITY]
