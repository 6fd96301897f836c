"""Compiling every kernel ahead of time, by small real solves and proofs."""

import importlib
import pkgutil
from collections.abc import Callable

from lpgame._api.solve import solve
from lpgame._api.verify import verify


def _solve_and_verify(network: str, traps: int, **options: object) -> Callable[[], object]:
    # Without a time limit the same work is done on every machine.
    return lambda: verify(
        solve(network, traps, time_limit=None, raise_on_interrupt=True, **options), time_limit=None
    )  # type: ignore[arg-type]


def _one_trap() -> None:
    # A small solve would be interpreted.
    from lpgame._solvers.one_trap.search import compile_kernels

    compile_kernels()


# A new kernel needs an exercise that reaches it; `uncompiled_kernels` names those that have none.
EXERCISES: dict[str, Callable[[], object]] = {
    "one trap": _one_trap,
    "two traps": _solve_and_verify("figure4", 2, gap=5e-2),
}


def uncompiled_kernels() -> list[str]:
    """The kernels, in the solvers and in the checker, that have no machine code on disk."""
    from discretize.kernels.cache import KernelCache

    names = []
    for package in map(importlib.import_module, ("lpgame._solvers", "validation.checker")):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for name, thing in vars(importlib.import_module(found.name)).items():
                cache = getattr(thing, "_cache", None)
                if (
                    isinstance(cache, KernelCache)
                    and thing.__module__ == found.name
                    and not cache.is_stored()
                ):
                    names.append(f"{found.name}.{name}")
    return names
