import random
import threading
import time

import pytest

from lpgame import read_network
from lpgame._result.settings import checked_settings
from lpgame._solvers.lanes import Lane, run_lanes
from lpgame._solvers.run import Bound, Run


def new_run(**options):
    return Run(read_network("star:1,1,1,1"), checked_settings(2, time_limit=None, **options))


def closing_in(side, work, pauses):
    """A search that halves its way to 0.13 at each step, takes an uneven time, and notes what it saw."""

    def search(run):
        for step in range(40):
            time.sleep(pauses.random() ** 4 / 300)
            offer = run.offer_lower if side < 0 else run.offer_upper
            offer(Bound(0.13 + side * 0.01 * 0.8**step, None, f"{step} with gap {run.gap}"))
            yield work

    return search


def test_the_result_depends_neither_on_timing_nor_on_threads():
    results = set()
    for seed in range(9):
        run, pauses = new_run(threads=1 + seed % 3), random.Random(seed)
        run_lanes(
            run, [Lane(closing_in(side, work, pauses)) for side, work in ((-1, 2e8), (1, 3e8), (1, 7e8))]
        )
        assert run.converged
        results.add((run.lower, run.upper))
    assert len(results) == 1


@pytest.mark.parametrize("threads", [1, 2])
def test_no_more_lanes_work_at_once_than_there_are_threads(threads):
    busy, counts = [], []

    def search(_):
        for _ in range(10):
            busy.append(1)
            time.sleep(0.002)
            counts.append(len(busy))
            busy.pop()
            yield 1e8

    run_lanes(new_run(threads=threads), [Lane(search)] * 3)
    assert len(counts) == 30 and max(counts) <= threads


def test_two_lanes_do_work_at_once():
    both = threading.Barrier(2, timeout=60)
    met = []

    def search(_):
        met.append(both.wait())
        yield 1e8

    run_lanes(new_run(threads=2), [Lane(search)] * 2)
    assert sorted(met) == [0, 1]


def test_a_late_lane_never_begins_if_the_first_has_met_the_gap():
    def quick(run):
        run.offer_lower(Bound(run.upper.value, None, ""))
        yield 1e9

    run = new_run()
    run_lanes(run, [Lane(quick), Lane(lambda _: pytest.fail("it began"), 2e9)])
    assert run.converged


def test_a_failure_in_any_lane_stops_the_others_and_keeps_their_bounds():
    def endless(run):
        run.offer_lower(Bound(0.1, None, ""))
        while True:
            yield 1e8

    def failing(_):
        yield 1e10
        raise MemoryError

    run, before = new_run(), threading.active_count()
    with pytest.raises(MemoryError):
        run_lanes(run, [Lane(endless), Lane(failing)])
    assert run.lower.value == 0.1 and threading.active_count() == before
