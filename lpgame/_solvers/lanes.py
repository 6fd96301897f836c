"""Searches side by side, each in a thread, with a result that does not depend on how the threads are timed.

Each search runs in a *lane*, on a run of its own, and has a clock that counts its work. At time t it sees the
bounds that the others had offered by a fixed earlier time, and waits for any lane that is not yet that far.
The result is the bounds at the first time when they meet the gap.
"""

import copy
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from discretize.attacks import Attacker
from discretize.placements import Defender
from lpgame._solvers.run import Bound, Run


class LaneTuning(NamedTuple):
    """A unit of work takes about a nanosecond."""

    least_lag: float = 2e8  # between a lane's time and what it sees of the others
    lag: float = 0.4  # as a share of its time: this much slack keeps a core busy beside a slower lane
    slice_work: float = 5e7  # the least between two looks at the others
    trial_work: float = 4e9  # for which every lane has a full share
    idle_share: float = 0.4  # after that, of a third lane that holds neither bound
    rounding: float = 1e-9  # a later defender replaces one whose bound is only this share lower


LANES = LaneTuning()


class Lane(NamedTuple):
    """`search` offers bounds to the run that it is given, and yields the work of each step.

    It begins when the first lane's time is `start`. Only the first lane's estimate is kept.
    """

    search: Callable[[Run], Iterator[float]]
    start: float = 0.0


class _Offer(NamedTuple):
    """What a lane's run came to hold at a time: a new bound or None on each side, and its cells."""

    time: float
    lane: int
    lower: Bound[Attacker] | None
    upper: Bound[Defender] | None
    cells: int


def run_lanes(run: Run, lanes: Sequence[Lane]) -> None:
    """Return when the gap is met, the clock has expired or every search has ended."""
    track = _Track(run, lanes)
    threads = [
        threading.Thread(target=track.drive, args=(number,), name="lpgame-search", daemon=True)
        for number in range(1, len(lanes))
    ]
    try:
        for thread in threads:
            thread.start()
        track.drive(0)
    except BaseException as error:
        track.fail(error)
    for thread in filter(threading.Thread.is_alive, threads):
        thread.join()
    if track.errors:
        raise track.errors[0]
    track.show(run, track.goal)


class _Track:
    """`goal` is the first time at which the offers so far meet the gap."""

    def __init__(self, run: Run, lanes: Sequence[Lane]) -> None:
        self._run, self._lanes = run, lanes
        self._first = run.lower, run.upper, run.cells
        self._offers: list[_Offer] = []
        self._times = [lane.start for lane in lanes]
        self._ends = [math.inf] * len(lanes)
        self._changed, self._cores = threading.Condition(), threading.Semaphore(run.threads)
        self.goal = math.inf
        self.errors: list[BaseException] = []

    def drive(self, number: int) -> None:
        try:
            self._drive(number)
        except BaseException as error:
            self.fail(error)
        finally:
            with self._changed:
                self._ends[number], self._times[number] = self._times[number], math.inf
                self._changed.notify_all()

    def fail(self, error: BaseException) -> None:
        self.errors.append(error)
        self._run.clock.stop()

    def show(self, run: Run, time: float) -> set[int]:
        """Give a run the best bounds offered by a time, and return the lanes that they came from."""
        (lower, upper, cells), holders = self._first, [-1, -1]
        for offer in self._offers:
            if offer.time > time:
                break
            if offer.lower and offer.lower.value > lower.value:
                lower, holders[0] = offer.lower, offer.lane
            if offer.upper and offer.upper.value <= upper.value * (1 + LANES.rounding):
                upper, holders[1] = offer.upper, offer.lane
            cells = max(cells, offer.cells)
        run.lower, run.upper, run.cells = lower, upper, cells
        return set(holders)

    def _drive(self, number: int) -> None:
        own, steps, done = self._run.restarted(), None, 0.0
        self.show(own, -math.inf)
        while (share := self._look(number, own, done)) is not None:
            (lower, upper, cells), work, step = (own.lower, own.upper, own.cells), 1.0, None
            with self._cores:
                steps = steps or self._lanes[number].search(own)
                while (
                    work < LANES.slice_work and not own.finished and (step := next(steps, None)) is not None
                ):
                    work += step
            done += work
            new = (None if own.lower is lower else own.lower), (None if own.upper is upper else own.upper)
            with self._changed:
                self._times[number] += work / share
                if any(new) or own.cells != cells:
                    self._record(_Offer(self._times[number], number, *new, own.cells))
                if number == 0:
                    self._run.estimate = own.estimate
                self._changed.notify_all()
            if step is None:
                return

    def _look(self, number: int, own: Run, done: float) -> float | None:
        """Wait for the other lanes, and take their bounds. Return this one's share, or None to end."""
        time, seen = self._times[number], copy.copy(own)
        horizon = time - max(LANES.least_lag, LANES.lag * time)
        with self._changed:
            while time < self.goal and not own.clock.expired and self._must_wait(number, horizon):
                self._changed.wait(0.1)
            if time >= self.goal or own.clock.expired:
                return None
            holders = self.show(seen, horizon)
            running = sum(end > horizon for end in self._ends)
        is_ahead = own.lower.value > seen.lower.value or own.upper.value < seen.upper.value
        own.offer_lower(seen.lower)
        own.offer_upper(seen.upper)
        return (
            1.0
            if is_ahead or number in holders or running <= 2 or done < LANES.trial_work
            else LANES.idle_share
        )

    def _must_wait(self, number: int, horizon: float) -> bool:
        return min(self._times) <= horizon or self._times[0] < self._lanes[number].start

    def _record(self, offer: _Offer) -> None:
        self._offers = sorted([*self._offers, offer], key=lambda x: (x.time, x.lane))
        lower, upper = (bound.value for bound in self._first[:2])
        for each in self._offers:
            lower = max(lower, each.lower.value) if each.lower else lower
            upper = min(upper, each.upper.value) if each.upper else upper
            if upper / lower - 1 <= self._run.settings.gap:
                self.goal = each.time
                break
        self.show(self._run, math.inf)
