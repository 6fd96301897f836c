"""`solve`: run a search under the time limit and Ctrl-C, and turn its best bounds into a solution."""

import platform
import sys
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Any

from discretize.kernels.activity import COMPILER
from discretize.network import Network
from discretize.numbers import round_down, round_up, rounding_margin
from discretize.placements import Defender
from discretize.validity import check_attacker, check_defender
from lpgame._api.solution import Solution
from lpgame._base import interrupts
from lpgame._base.compilation import compilation_notices
from lpgame._base.errors import FailedCheckError
from lpgame._base.machine import out_of_memory_words
from lpgame._base.search_thread import SearchThread
from lpgame._base.text import counted
from lpgame._base.version import __version__
from lpgame._networks.reading import read_network
from lpgame._result.settings import DEFAULT_TIME_LIMIT, Settings, checked_settings
from lpgame._result.solution import Estimate
from lpgame._solvers.exact.search import find_exact
from lpgame._solvers.one_trap.guarantee import tidied
from lpgame._solvers.run import Bound, Run
from validation.known import KnownResult, cross_check, known_results

_PROGRESS_SECONDS = 0.1
_LIBRARIES = ("numpy", "scipy", "numba", "highspy", "cvxpy", "networkx")


@dataclass(frozen=True)
class Progress:
    """The state of a solve that is running.

    Attributes
    ----------
    seconds : float
        The time since it began.
    lower, upper : float
        The best bounds so far. Both are proven.
    gap : float
        The width of the interval, as `upper` / `lower` - 1.
    cells : int
        The size of the grid, or 0 if there is none yet.
    compiling : bool
        Whether the search is waiting for a kernel to be compiled, as it does on first use.
    """

    seconds: float
    lower: float
    upper: float
    gap: float
    cells: int
    compiling: bool = False


class ContradictionError(FailedCheckError):
    """The bounds contradict each other or the paper, which is a bug in lpgame. It is a `RuntimeError`.

    Parameters
    ----------
    message : str
        What contradicts what.
    solution : Solution
        The bounds as they were found, unclipped. It is kept as the attribute `solution`.
    """

    def __init__(self, message: str, solution: Solution) -> None:
        super().__init__(message, solution)
        self.solution = solution

    def __str__(self) -> str:
        return str(self.args[0])


def solve(
    network: Any,
    traps: int = 1,
    *,
    gap: float | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    cells: int | None = None,
    method: str = "auto",
    seed: int = 0,
    solver: str | None = None,
    exact: bool = False,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    raise_on_interrupt: bool = False,
) -> Solution:
    """Bound the value V of the booby trap game on a network, with a strategy for each bound.

    The result has `lower` <= V <= `upper` for the continuous game, however the search ends. At the time
    limit, at Ctrl-C or when memory runs out, the search is stopped and the best bounds so far are returned.

    Parameters
    ----------
    network : object
        Anything that `read_network` takes: a built-in's name, a file, a networkx graph or arcs.
    traps : int, default 1
        The defender's number of traps, from 1 to 100.
    gap : float, optional
        Stop once `upper` / `lower` - 1 is this small. The default is 1e-5, or 1e-2 for several traps.
    time_limit : float or None, default 60
        Seconds, or None for no limit.
    cells : int, optional
        Solve the cell game on one uniform grid of this size, instead of refining adaptively.
    method : {"auto", "lp", "matrix"}, default "auto"
        "lp" generates strategies against best responses, "auto" tries the paper's strategies before that,
        and "matrix" builds the whole matrix of a small grid.
    seed : int, default 0
        The same seed gives the same solution, unless a limit cuts the run short.
    solver : str, optional
        For "matrix": "scipy" (the default) or the name of an installed cvxpy solver.
    exact : bool, default False
        Spend up to the time limit on the exact value, which is then the solution's `exact`.
    threads : int, optional
        The most threads that the search may use. The default is one for each core.
    progress : callable, optional
        Called with a `Progress` about ten times a second while the search runs.
    raise_on_interrupt : bool, default False
        Let the first Ctrl-C raise.

    Returns
    -------
    Solution
        The interval on the scale of total length 1, and both strategies.

    Raises
    ------
    InputError
        The network or an option is unusable.
    ContradictionError
        The result contradicts the paper.
    KeyboardInterrupt
        At a second Ctrl-C within five seconds, even in a later call, so that a loop can be stopped.

    Notes
    -----
    The game is defined in Section 3 of the paper. Every interval is compared with those of its results that
    apply.

    Examples
    --------
    >>> import lpgame
    >>> solution = lpgame.solve("star:1,1,1")
    >>> solution.lower <= 2 / 9 <= solution.upper, solution.status
    (True, 'converged')
    """
    settings = checked_settings(traps, gap, time_limit, cells, method, seed, solver, exact, threads)
    return solve_with(read_network(network), settings, progress, raise_on_interrupt)


def solve_with(
    network: Network,
    settings: Settings,
    progress: Callable[[Progress], None] | None = None,
    raise_on_interrupt: bool = False,
) -> Solution:
    """`solve`, for a network that is read and settings that are checked."""
    network.require_connected()
    solving = _Solving(Run(network, settings))
    try:
        try:
            solving.watch(progress)
            solution = solving.conclude(interrupted=False)
        except KeyboardInterrupt as interrupt:
            interrupts.absorb(interrupt, raise_on_interrupt)
            solution = solving.conclude(interrupted=True)
    finally:
        solving.stop()
    failed = [check.name for check in solution.checks if not check.passed]
    if solution.exact is not None and not solution.lower <= solution.exact.value <= solution.upper:
        failed.append(f"the exact value {solution.exact.value}")
    if failed or solution.lower > solution.upper:
        against = ", ".join(failed) or "each other"
        message = f"the bounds {solution.lower!r} and {solution.upper!r} contradict {against}; this is a bug"
        raise ContradictionError(message, solution)
    return solution


class _Solving:
    """A search in its thread, as the caller's thread sees it."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._known: list[KnownResult] = []
        self._reason: str | None = None
        self._thread = SearchThread(self._work)
        self._stopped = self._sought_exact = False
        self._compiled_before = COMPILER.seconds

    def watch(self, progress: Callable[[Progress], None] | None) -> None:
        """Start the search, and wait until it ends or its time is up."""
        run, clock = self._run, self._run.clock
        self._thread.launch()
        while not self._thread.done.wait(min(_PROGRESS_SECONDS, clock.remaining)) and not clock.expired:
            if progress is not None:
                lower, upper = run.lower.value, run.upper.value
                progress(Progress(clock.elapsed, lower, upper, upper / lower - 1, run.cells, COMPILER.busy))

    def stop(self) -> None:
        self._run.clock.stop()
        if not self._stopped:
            self._thread.end()
        self._stopped = True

    def conclude(self, interrupted: bool) -> Solution:
        self.stop()
        if self._thread.error is not None:
            raise self._thread.error
        run, notices = self._run, []
        reason = "out_of_memory" if self._thread.out_of_memory else self._reason or "time_limit"
        if not self._thread.out_of_memory:
            with suppress(MemoryError):
                _avoid_uniform_traps(run)
        try:
            solution = _solution(run, self._known, reason)
        except MemoryError:
            notices = ["the best strategies found did not fit in memory, so these are the first ones"]
        if notices:
            solution = _solution(run.restarted(), self._known, "out_of_memory")
        if interrupted:
            solution = replace(solution, status="interrupted")
        elif solution.status == "out_of_memory":
            notices.insert(0, f"the search ran {out_of_memory_words()}")
        elif solution.status == "time_limit":
            notices += compilation_notices(self._compiled_before)
        if run.settings.exact and solution.exact is None and not self._sought_exact:
            notices.append("no exact value was found: the search was cut short")
        return replace(solution, notices=(*solution.notices, *notices))

    def _work(self) -> None:
        self._reason = self._search(self._run)
        if self._run.settings.method != "matrix":  # The plain reference trains nothing.
            _avoid_uniform_traps(self._run)
        find_exact(self._run, self._known)
        self._sought_exact = True

    def _search(self, run: Run) -> str | None:
        """Return why the search ended, unless that was the gap or the clock."""
        settings = run.settings
        self._known = known_results(run.network, settings.traps, settings.seed)
        if settings.method == "matrix":
            from lpgame._solvers.matrix import solve_matrix

            return solve_matrix(run)
        if settings.method == "auto" and settings.cells is None:
            for result in self._known:
                _offer(run, result)
            if run.finished:
                return None
        if settings.traps == 1:
            from lpgame._solvers.one_trap.search import solve_one_trap

            return solve_one_trap(run)
        from lpgame._solvers.several_traps.search import solve_several_traps

        return solve_several_traps(run)


def _avoid_uniform_traps(run: Run) -> None:
    """Once the clock has stopped, this is quick and compiles nothing."""
    if run.settings.traps > 1:
        from lpgame._solvers.several_traps.even.offer import offer_even_plan

        offer_even_plan(run)


def _offer(run: Run, result: KnownResult) -> None:
    # The strategies are stored as floats, which may fall a little short of the exact results.
    margin = Fraction(rounding_margin(run.settings.traps))
    if result.lower is not None and result.attacker is not None:
        run.offer_lower(Bound(round_down(result.lower - margin), result.attacker, result.name))
    if result.upper is not None and result.defender is not None:
        run.offer_upper(Bound(round_up(result.upper + margin), result.defender, result.name))


def _solution(run: Run, known: list[KnownResult], reason: str) -> Solution:
    network, settings = run.network, run.settings
    lower, upper, estimate = run.lower, run.upper, run.estimate
    attacker, defender = lower.build(), upper.build()
    check_attacker(network, attacker)
    check_defender(network, defender)
    lower_value, exact_lower = lower.value, None
    if settings.traps == 1:
        attacker, guarantee, is_simple = tidied(network, attacker)
        lower_value, exact_lower = round_down(guarantee), guarantee if is_simple else None
    converged = upper.value / lower_value - 1 <= settings.gap
    return Solution(
        network=network,
        traps=settings.traps,
        lower=float(lower_value),
        upper=float(upper.value),
        status="converged" if converged else reason,
        attacker=attacker,
        defender=defender,
        settings=settings,
        lower_argument=lower.argument,
        upper_argument=upper.argument,
        exact_lower=exact_lower,
        estimate=_estimate(estimate, upper.value),
        checks=cross_check(known, float(lower_value), float(upper.value)),
        cells=int(run.cells),
        notices=(*_notices(network, known), *run.notices),
        versions=_versions(),
        seconds=run.clock.elapsed,
        hints={name: hint for x in (lower, upper) if x.hints for name, hint in x.hints().items()},
        best_attack_found=None if upper.best_attack_found is None else float(upper.best_attack_found),
        exact=run.exact,
    )


def _estimate(offered: Bound[Defender] | None, upper: float) -> Estimate | None:
    return Estimate(float(offered.value), offered.build()) if offered and offered.value < upper else None


def _notices(network: Network, known: list[KnownResult]) -> list[str]:
    zero = network.arc_count - len(network.arc_ends)
    notices = [f"contracted {counted(zero, 'arc')} of length zero"] if zero else []
    return notices if known else [*notices, "the run ended before the paper's results could be compared"]


def _versions() -> dict[str, str]:
    used = {name: version for name in _LIBRARIES if name in sys.modules and (version := _version(name))}
    return {"lpgame": __version__, "python": platform.python_version(), **used}


def _version(library: str) -> str | None:
    """None if it cannot be had, as when memory has run out: that must not cost the solution."""
    with suppress(Exception):
        if stated := getattr(sys.modules[library], "__version__", None):
            return str(stated)
        return _installed_version(library)
    return None


@cache
def _installed_version(library: str) -> str:
    # Reading the metadata takes a tenth of the time of a small solve.
    from importlib.metadata import version

    return version(library)
