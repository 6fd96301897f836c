"""The state that a search shares with its caller: the clock, and the best proven bounds so far."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Generic, TypeVar

from discretize.attacks import Attack, Attacker, Part
from discretize.network import Network
from discretize.numbers import round_up
from discretize.placements import Defender
from lpgame._base.machine import usable_cores
from lpgame._result.exact import Exact
from lpgame._result.settings import Settings

Strategy = TypeVar("Strategy")


class Clock:
    """A deadline that another thread may bring forward. Searches poll it at least twice a second."""

    def __init__(self, seconds: float | None) -> None:
        self._started = time.monotonic()
        self._deadline = math.inf if seconds is None else self._started + seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def stop(self) -> None:
        self._deadline = -math.inf


@dataclass(frozen=True)
class Bound(Generic[Strategy]):
    """A bound on the continuous game, margin for rounding included, and the strategy that it holds for.

    `build` and `hints` are called after the search and maybe from another thread, so they must not read
    anything that the search goes on changing. `argument` names the proof in words, and `hints` gives plain
    JSON that helps the checker to find it. `best_attack_found` is the best payoff that a search has seen
    against the defender, and bounds nothing.
    """

    value: float
    build: Callable[[], Strategy]
    argument: str
    hints: Callable[[], dict[str, Any]] | None = None
    best_attack_found: float | None = None


class Run:
    """One solve in progress. It starts from bounds that hold on any network, so it always has an answer.

    Any thread may offer a bound. A search that starts threads uses at most `threads` at once, and joins
    them before it returns or raises.
    """

    def __init__(self, network: Network, settings: Settings) -> None:
        self.network = network
        self.settings = settings
        self.clock = Clock(settings.time_limit)
        self.lower = _longest_arc_bound(network, settings.traps)
        self.upper = _uniform_bound(settings.traps)
        self.estimate: Bound[Defender] | None = None
        self.exact: Exact | None = None
        self.threads = settings.threads or usable_cores()
        self.cells = 0
        self.notices: list[str] = []
        self._offering = threading.Lock()

    def restarted(self) -> "Run":
        """A run on the same clock, with only the bounds that every run starts from."""
        run = Run(self.network, self.settings)
        run.clock = self.clock
        return run

    def offer_lower(self, bound: Bound[Attacker]) -> None:
        with self._offering:
            if bound.value > self.lower.value:
                self.lower = bound

    def offer_upper(self, bound: Bound[Defender]) -> None:
        with self._offering:
            if bound.value < self.upper.value:
                self.upper = bound

    def replace_upper(self, old: Bound[Defender], new: Bound[Defender]) -> bool:
        """Take a better defender at a bound equal but for rounding, if `old` is still the best."""
        with self._offering:
            if self.upper is old:
                self.upper = new
            return self.upper is new

    @property
    def gap(self) -> float:
        return self.upper.value / self.lower.value - 1

    @property
    def converged(self) -> bool:
        return self.gap <= self.settings.gap

    @property
    def finished(self) -> bool:
        return self.converged or self.clock.expired


def _longest_arc_bound(network: Network, traps: int) -> Bound[Attacker]:
    """Of 2k equal parts of one arc, k traps spoil at most half."""
    arc = max(range(network.arc_count), key=network.lengths.__getitem__)
    count = 2 * traps
    attacks = [Attack(parts=(Part(arc, i / count, (i + 1) / count),)) for i in range(count)]
    value = network.shares[arc] / (2 * count) * (1 - 1e-12)
    return Bound(
        value, lambda: Attacker.from_weights((1, x) for x in attacks), "equal parts of the longest arc"
    )


def _uniform_bound(traps: int) -> Bound[Defender]:
    """Length x survives independent uniform traps with probability (1 - x)^k."""
    value = round_up(Fraction(traps**traps, (traps + 1) ** (traps + 1)))
    return Bound(value, lambda: Defender.uniform(traps), "independent uniform traps")
