import random
from fractions import Fraction
from functools import reduce
from itertools import pairwise

import pytest

from validation.checker.one_trap import polylines
from validation.checker.one_trap.fronts import Algebra, Front
from validation.checker.outcomes import Deadline

FOREVER = Deadline(None)
SEEDS = range(10)


def random_lines(seed, count):
    rng = random.Random(seed)
    for _ in range(count):
        segments = [(rng.choice([0, 1, 2, 3, 7, 20]), rng.randint(1, 4)) for _ in range(rng.randint(0, 7))]
        yield polylines.from_segments(segments, 0, rng.randint(0, 9))


def values(line):
    """The heights at the whole numbers, of a polyline that is checked to be continuous."""
    for (end, slope, intercept), (_, next_slope, next_intercept) in pairwise(line):
        assert intercept + slope * end == next_intercept + next_slope * end
    return [polylines.value_at(line, x) for x in range(line[-1][0] + 1)]


@pytest.mark.parametrize("seed", SEEDS)
def test_minimum(seed):
    for count in range(1, 20):
        lines = list(random_lines(100 * seed + count, count))
        tables = list(map(values, lines))
        expected = [min(t[x] for t in tables if x < len(t)) for x in range(max(map(len, tables)))]
        assert values(polylines.minimum(lines, FOREVER)) == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_convolution(seed):
    for case in range(100):
        f, g = random_lines(100 * seed + case, 2)
        a, b = values(f), values(g)
        expected = [
            min(a[i] + b[x - i] for i in range(len(a)) if 0 <= x - i < len(b))
            for x in range(len(a) + len(b) - 1)
        ]
        assert values(polylines.convolution(f, g, FOREVER)) == expected
        limit = len(a) - 1
        assert (
            values(polylines.truncated(polylines.convolution(f, g, FOREVER, limit), limit))
            == expected[: len(a)]
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_simpler_lines_lie_below(seed):
    for line in random_lines(seed, 50):
        simple = values(polylines.simplified(line, 30))
        assert all(0 <= y - low <= 30 + len(simple) for y, low in zip(values(line), simple, strict=True))
        assert simple == sorted(simple)
        hull = values(polylines.from_segments(sorted(polylines.convex_segments(line))))
        assert all(low <= y for y, low in zip(values(line), hull, strict=True))


def test_simplifying_removes_noise():
    noisy = polylines.from_segments((10**9 + i % 3, 1000) for i in range(100))
    assert len(polylines.simplified(noisy, 10**6)) == 1


def test_the_peak_may_lie_between_whole_numbers():
    assert polylines.peak([(10, 1, 0)], 0, 7) == (Fraction(49, 4), 3)
    assert polylines.peak([(10, 1, 0)], 2, 7) == (Fraction(81, 4), 2)
    assert polylines.peak([(2, 1, 0)], 0, 7) == (10, 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_repeated_fronts_together(seed):
    rng = random.Random(seed)
    concave = polylines.from_segments((slope, rng.randint(1, 3)) for slope in (9, 4, 0))
    lines = [concave] * (seed + 1) + list(random_lines(seed, 2)) * 2
    expected = reduce(lambda f, g: polylines.convolution(f, g, FOREVER), lines)
    assert values(Algebra(0, FOREVER).together(list(map(Front, lines))).line) == values(expected)
