"""Continuous, nondecreasing, piecewise-linear functions on [0, n], with whole corners and whole slopes.

A polyline is a list of pieces (end, slope, intercept), each starting where the last one ends. A jump is
drawn as a steep piece one unit long, which lies below it. Every operation returns a polyline that is nowhere
above the true result.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise

from validation.checker.outcomes import Deadline

Piece = tuple[int, int, int]
Polyline = list[Piece]
Segment = tuple[int, int]  # A slope and a length.


def from_segments(segments: Iterable[Segment], x: int = 0, y: int = 0) -> Polyline:
    """Level at height y up to x, and then along the segments."""
    line = [(x, 0, y)]
    for slope, length in segments:
        if slope == line[-1][1] or not x:
            line.pop()
        line.append((x + length, slope, y - slope * x))
        x += length
        y += slope * length
    return line


def segments_of(line: Polyline) -> list[Segment]:
    starts = [0, *(piece[0] for piece in line)]
    return [(slope, end - start) for (end, slope, _), start in zip(line, starts, strict=False) if end > start]


def value_at(line: Polyline, x: int) -> int:
    _, slope, intercept = line[bisect_left(line, (x,))]
    return intercept + slope * x


def is_concave_from_zero(line: Polyline) -> bool:
    return not line[0][2] and all(first[1] >= second[1] for first, second in pairwise(line))


def truncated(line: Polyline, limit: int) -> Polyline:
    if line[-1][0] <= limit:
        return line
    index = bisect_left(line, (limit,))
    return [*line[:index], (limit, *line[index][1:])]


def minimum(lines: Iterable[Polyline], deadline: Deadline) -> Polyline:
    """The lower envelope, found by merging envelopes of equal numbers of lines."""
    waiting: list[Polyline] = []
    for count, line in enumerate(lines, 1):
        deadline.check()
        while count % 2 == 0:
            line, count = _lower(waiting.pop(), line), count // 2
        waiting.append(line)
    while len(waiting) > 1:
        waiting.append(_lower(waiting.pop(), waiting.pop()))
    return waiting[0]


def _lower(f: Polyline, g: Polyline) -> Polyline:
    if f[-1][0] > g[-1][0]:
        f, g = g, f
    line: Polyline = []

    def extend(end: int, slope: int, intercept: int) -> None:
        if line and (line[-1][1] == slope or not line[-1][0]):
            line.pop()
        line.append((end, slope, intercept))

    def switch(x: int, y: int, end: int, slope: int, intercept: int) -> None:
        """Go from (x, y) to the given line in one unit, and follow it."""
        step = intercept + slope * (x + 1) - y
        extend(x + 1, step, y - step * x)
        if end > x + 1:
            extend(end, slope, intercept)

    x = j = 0
    excess = f[0][2] - g[0][2]
    for f_end, f_slope, f_intercept in f:
        while x < f_end or not line:
            while g[j][0] <= x < f_end:
                j += 1
            g_end, g_slope, g_intercept = g[j]
            end = f_end if f_end < g_end else g_end
            before, excess = excess, (f_slope - g_slope) * end + f_intercept - g_intercept
            if before <= 0 and excess <= 0:
                extend(end, f_slope, f_intercept)
            elif before >= 0 and excess >= 0:
                extend(end, g_slope, g_intercept)
            else:
                first, second = (f_slope, f_intercept), (g_slope, g_intercept)
                if before > 0:
                    first, second = second, first
                crossing = (second[1] - first[1]) // (first[0] - second[0])
                if crossing > x:
                    extend(crossing, *first)
                switch(crossing, first[1] + first[0] * crossing, end, *second)
            x = end
    if g[-1][0] > x:
        j += g[j][0] <= x
        switch(x, line[-1][2] + line[-1][1] * x, *g[j])
        line += g[j + 1 :]
    return line


class _Runs:
    """A polyline cut at its concave corners into convex runs: (first, stop, least slope, greatest slope)."""

    def __init__(self, line: Polyline) -> None:
        self.segments = segments_of(line)
        self.slopes = slopes = [slope for slope, _ in self.segments]
        self.corners = [(0, line[0][2]), *((end, c + slope * end) for end, slope, c in line if end)]
        count = len(slopes)
        firsts = [0, *(i for i in range(1, count) if slopes[i] < slopes[i - 1])]
        self.runs = [
            (first, stop, slopes[first] if first else -1, slopes[stop - 1] if stop < count else math.inf)
            for first, stop in zip(firsts, [*firsts[1:], count], strict=True)
        ]


def convolution(f: Polyline, g: Polyline, deadline: Deadline, limit: float = math.inf) -> Polyline:
    """The least f(a) + g(b) with a + b = x, for each x up to `limit` at least.

    Two convex runs convolve by sorting their segments. Where the result has a slope that one run lacks on
    the side of a concave corner, moving length across that corner does better, so that part is left out.
    """
    a, b = _Runs(f), _Runs(g)

    def candidates() -> Iterator[Polyline]:
        yield [(0, 0, f[0][2] + g[0][2])]
        for a_first, a_stop, a_least, a_greatest in a.runs:
            deadline.check()
            for b_first, b_stop, b_least, b_greatest in b.runs:
                if a_least > b_greatest or b_least > a_greatest:
                    continue
                i = bisect_left(a.slopes, b_least, a_first, a_stop)
                j = bisect_left(b.slopes, a_least, b_first, b_stop)
                (ax, ay), (bx, by) = a.corners[i], b.corners[j]
                if ax + bx > limit:
                    continue
                segments = a.segments[i : bisect_right(a.slopes, b_greatest, i, a_stop)]
                segments += b.segments[j : bisect_right(b.slopes, a_greatest, j, b_stop)]
                yield from_segments(sorted(segments), ax + bx, ay + by)

    return minimum(candidates(), deadline)


def convex_segments(line: Polyline) -> list[Segment]:
    """The lower convex hull of the origin and the polyline, with its slopes rounded down."""
    pooled: list[tuple[int, int]] = []
    jump = line[0][2]
    for slope, length in segments_of(line):
        rise, jump = slope * length + jump, 0
        while pooled and pooled[-1][0] * length >= rise * pooled[-1][1]:
            earlier_rise, earlier_length = pooled.pop()
            rise, length = rise + earlier_rise, length + earlier_length
        pooled.append((rise, length))
    return [(rise // length, length) for rise, length in pooled]


def simplified(line: Polyline, tolerance: int) -> Polyline:
    """A polyline of fewer pieces that is below `line`, by at most about `tolerance`."""
    if len(line) < 2 or not tolerance:
        return line
    result: Polyline = []
    x = reached = 0
    y = line[0][2]
    least: float = 0
    greatest = -1
    for end, slope, intercept in line:
        if not end:
            continue
        height = intercept + slope * end
        low, high = (height - tolerance - y) // (end - x), (height - y) // (end - x)
        if reached and (low > greatest or high < least):
            result.append((reached, greatest, y - greatest * x))
            x, y = reached, y + greatest * (reached - x)
            low, high = (height - tolerance - y) // (end - x), (height - y) // (end - x)
        if reached == x:
            least, greatest = low, high
        else:
            least, greatest = max(least, low), min(greatest, high)
        reached = end
    result.append((reached, greatest, y - greatest * x))
    return result


def peak(line: Polyline, extra: int, ceiling: int) -> tuple[int | Fraction, int]:
    """The most of (x + extra) (ceiling - line(x)) over all real x, and the floor of an x that gives it."""
    best: tuple[int | Fraction, int] = extra * (ceiling - line[0][2]), 0
    start = 0
    for end, slope, intercept in line:
        room = ceiling - intercept
        best = max(best, ((end + extra) * (room - slope * end), end))
        if 2 * slope * start < room - slope * extra < 2 * slope * end:
            top = Fraction((room + slope * extra) ** 2, 4 * slope)
            best = max(best, (top, (room - slope * extra) // (2 * slope)))
        start = end
    return best
