"""Telling a two-way street that is stored twice from true parallel arcs."""

import math
import re
from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

from lpgame._base.text import counted
from lpgame._networks.cleaning.lengths import Measured, physical_lengths
from lpgame._networks.drafts.draft import ARC_NAMES, Draft, Line

_EQUAL, _ROUNDED = 1e-9, 1e-2
_FORCED = ("merge", "mean")
_RIVALS = 16  # How many arcs of about its length are tried as an arc's other half, to keep the time linear.
_SAME_ROUTE = 0.2  # Two directions may be drawn side by side: this far apart, as a share of their length.


def merge_two_way(draft: Measured) -> Measured:
    """Keep each two-way arc once."""
    if _rule(draft) == "keep":
        return draft
    if not draft.drawn:
        return _without_opposites(draft)
    pairs = list(_coincident(draft, None if _rule(draft) == "mean" else physical_lengths(draft)))
    return _merged(draft, pairs, f"merged {counted(len(pairs), 'line')} drawn on top of another")


def _rule(draft: Draft) -> str:
    return draft.opposite_rule if draft.options.opposite_arcs == "auto" else draft.options.opposite_arcs


def _without_opposites(draft: Measured) -> Measured:
    forced = _rule(draft) in _FORCED
    directed, oneway = draft.flags("directed"), draft.flags("oneway")
    by_row = any(flag is not None for flag in directed or ())
    if draft.directed is False and not (forced or by_row or _lists_both_ways(draft)):
        return draft
    rows = list(range(len(draft)))
    if directed and by_row and not forced:
        rows = [row for row in rows if (draft.directed if directed[row] is None else directed[row])]
    has_oneway = draft.directed is None and any(flag is not None for flag in oneway or ())
    stated = forced or by_row or draft.directed or has_oneway
    sizes = physical_lengths(draft) or draft.lengths
    matcher = _Matcher(draft, sizes, None if forced else oneway, None if stated else draft.find(*ARC_NAMES))
    pairs = matcher.pairs(rows)
    if matcher.unmatched and (draft.directed is not False or stated):
        draft = draft.noting(
            f"kept {counted(len(matcher.unmatched), 'pair')} of opposite edges that differ as parallel arcs,"
            f" the first at {draft.describe(matcher.unmatched[0])}"
            + "; --opposite-arcs mean makes each pair one arc of their mean length"
            * matcher.unequal
        )
    notice = f"merged {counted(len(pairs), 'pair')} of opposite edges into two-way arcs"
    if _rule(draft) != draft.options.opposite_arcs or (by_row and draft.directed is False and not forced):
        notice += "; --opposite-arcs keep makes them parallel arcs"
    if stated or not pairs:
        return _merged(draft, pairs, notice)
    if draft.directed is None and _is_mostly_mirrored(draft, pairs):
        return _merged(draft, pairs, f"{notice}; --opposite-arcs keep makes them parallel arcs")
    return draft.noting(
        f"kept {counted(len(pairs), 'pair')} of equal and opposite edges as parallel arcs, the first at"
        f" {draft.describe(pairs[0][1])}; --opposite-arcs"
        f" {'mean' if matcher.unequal else 'merge'} makes each pair one arc"
    )


def _lists_both_ways(draft: Draft) -> bool:
    """Whether an undirected graph has both a-b and b-a, which earns a notice. A list of arcs means it."""
    edges = set() if draft.plain else set(zip(draft.tails, draft.heads, strict=True))
    return any(tail != head and (head, tail) in edges for tail, head in edges)


def _is_mostly_mirrored(draft: Draft, pairs: list[tuple[int, int]]) -> bool:
    """Whether a list that does not say so is evidently directed. A circle is also written a-b, b-a."""
    rows = sum(tail != head for tail, head in zip(draft.tails, draft.heads, strict=True))
    return (len(pairs) > 1 and 2 * len(pairs) >= rows) or (len(pairs) > 2 and 4 * len(pairs) > rows)


def _merged(draft: Measured, pairs: list[tuple[int, int]], notice: str) -> Measured:
    """Without the second of each pair. The arc that stays gets the mean length of its copies."""
    if not pairs:
        return draft
    values = list(draft.lengths)
    differing: dict[int, list[float]] = {}
    for first, second in pairs:
        a, b = values[first], values[second]
        if a is None or b is None:
            values[first] = b if a is None else a
        elif not math.isclose(a, b, rel_tol=_EQUAL):
            differing.setdefault(first, [a]).append(b)
    for row, copies in differing.items():
        values[row] = math.fsum(value / len(copies) for value in copies)
    gone = {second for _, second in pairs}
    notice += f" ({len(differing):,} differed, and got the mean length)" * bool(differing)
    return draft.noting(notice, lengths=values, rows=[row for row in draft.rows if row not in gone])


def _coincident(draft: Draft, physical: Sequence[float | None] | None) -> Iterator[tuple[int, int]]:
    """Pairs of identical lines, unless stored lengths show them to be different arcs of a diagram."""
    seen: dict[Line, list[int]] = {}
    names = draft.find(*ARC_NAMES) if draft.end_names and _rule(draft) == "auto" else None
    for row, line in enumerate(draft.lines):
        earlier = seen.setdefault(min(line, line[::-1]) if line else (), [])
        for other in earlier[-_RIVALS:]:
            ends, others = (draft.tails[row], draft.heads[row]), (draft.tails[other], draft.heads[other])
            if set(ends) != set(others) or (names and ends == others and names[row] != names[other]):
                continue  # Pipes that lie side by side are drawn alike.
            a, b = (physical[row], physical[other]) if physical else (None, None)
            if a is None or b is None or math.isclose(a, b, rel_tol=_ROUNDED):
                yield other, row
                break
        else:
            earlier.append(row)


class _Matcher:
    """Pairs directed edges with their opposites. `unmatched` are opposite edges that stayed apart.

    `unequal` says that only their lengths kept some of those apart.
    """

    def __init__(
        self,
        draft: Draft,
        sizes: Sequence[float | None],
        oneway: list[bool | None] | None,
        names: Sequence[Any] | None,
    ) -> None:
        self.names = names
        self.draft = draft
        self.sizes = [-1.0 if size is None else size for size in sizes]
        self.oneway = oneway or [None] * len(draft)
        self.lines = draft.lines or [None] * len(draft)
        self.ways = draft.find("osmid")
        self.unmatched: list[int] = []
        self.unequal = False
        self.tolerances = (_EQUAL, _ROUNDED, math.inf) if _rule(draft) == "mean" else (_EQUAL, _ROUNDED)

    def pairs(self, rows: list[int]) -> list[tuple[int, int]]:
        groups: dict[tuple[Hashable, Hashable], list[int]] = {}
        for row in rows:
            groups.setdefault((self.draft.tails[row], self.draft.heads[row]), []).append(row)
        pairs: list[tuple[int, int]] = []
        for (tail, head), forward in groups.items():
            backward = groups.get((head, tail))
            if tail == head:
                pairs += self._loops(forward)
            elif backward and forward[0] < backward[0]:
                for tolerance in self.tolerances:
                    if forward and backward:
                        forward, backward = self._match(forward, backward, tolerance, pairs)
                self.unmatched += backward[: len(forward)]
                if forward and backward and not self.unequal:
                    self.unequal = self._is_one_street(forward[0], backward[0])
        return pairs

    def _match(
        self, forward: list[int], backward: list[int], tolerance: float, pairs: list[tuple[int, int]]
    ) -> tuple[list[int], list[int]]:
        """Add the pairs whose lengths agree to `pairs`, and return the edges left in each direction."""
        size = self.sizes
        waiting = deque(sorted(backward, key=size.__getitem__))
        lone, passed = [], []
        for row in sorted(forward, key=size.__getitem__):
            slack = tolerance * abs(size[row]) if tolerance < math.inf else tolerance
            while waiting and size[waiting[0]] < size[row] - slack:
                passed.append(waiting.popleft())
            for other in islice(waiting, _RIVALS):
                if size[other] <= size[row] + slack and self._is_one_street(row, other):
                    pairs.append((min(row, other), max(row, other)))
                    waiting.remove(other)
                    break
            else:
                lone.append(row)
        return lone, [*passed, *waiting]

    def _is_one_street(self, row: int, other: int) -> bool:
        a, b = self.lines[row], self.lines[other]
        if a and b and a == b[::-1] and len(a) > 2:
            return True
        if self.names and self.names[row] != self.names[other]:
            return False
        if self.oneway[row] or self.oneway[other]:
            # Only a copy of the same one-way street, as `to_undirected().to_directed()` leaves.
            return not a and not b and self._is_same_way(row, other)
        return not (a and b) or math.dist(_centre(a), _centre(b)) <= _SAME_ROUTE * _extent(a)

    def _is_same_way(self, row: int, other: int) -> bool:
        if self.ways is None or self.ways[row] is None:
            return False
        first, second = (set(re.findall(r"\w+", str(self.ways[edge]))) for edge in (row, other))
        return first == second

    def _loops(self, rows: list[int]) -> Iterator[tuple[int, int]]:
        """A loop is its own opposite, so two are one only if drawn in reverse or marked as two-way."""
        waiting: deque[int] = deque(maxlen=_RIVALS)
        forced = _rule(self.draft) in _FORCED
        for row in sorted(rows, key=self.sizes.__getitem__):
            for other in waiting:
                a, b = self.lines[row], self.lines[other]
                two_way = forced or self.oneway[row] is self.oneway[other] is False
                same = a == b[::-1] or (two_way and a == b) if a and b else two_way
                if same and math.isclose(self.sizes[row], self.sizes[other], rel_tol=_ROUNDED):
                    yield min(row, other), max(row, other)
                    waiting.remove(other)
                    break
            else:
                waiting.append(row)


def _extent(line: Line) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(line))


def _centre(line: Line) -> list[float]:
    extent = _extent(line)
    if not extent:
        return list(line[0])
    return [
        sum(math.dist(a, b) * (a[axis] + b[axis]) for a, b in pairwise(line)) / (2 * extent)
        for axis in (0, 1)
    ]
