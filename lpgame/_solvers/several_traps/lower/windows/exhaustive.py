"""The most that traps can gain in one window: the weight that they spoil, less their prices. In integers."""

from typing import NamedTuple

import numpy as np

from discretize.kernels import lean_kernel
from discretize.network import Ints
from lpgame._solvers.several_traps.lower.windows.bits import Words, weigh
from lpgame._solvers.several_traps.lower.windows.replies import Stakes

_DEPTH, _BEST = range(2)


class _Path(NamedTuple):
    """For each number of traps set: their `gain`, the attacks still `free`, and the sites that could follow.

    Those are the first `counts` of `sites`, in falling order of `surplus`, and `tried` of them are done.
    """

    gain: Ints
    free: Words
    sites: Ints
    surplus: Ints
    counts: Ints
    tried: Ints


class Exhaustion:
    """A search over all sets of at most `traps` sites, which can be done a little at a time.

    The weights must be 32-bit integers with a sum below 2^31. Once `done`, no set gains more than `best`.
    """

    def __init__(self, stakes: Stakes, traps: int) -> None:
        sites, words = stakes.through.shape
        levels = min(traps, sites) + 1
        gain, counts, tried = np.zeros((3, levels), np.int64)
        order, surplus = np.zeros((2, levels, sites), np.int64)
        self._stakes = stakes
        self._path = _Path(gain, ~np.zeros((levels, words), np.uint64), order, surplus, counts, tried)
        order[-1] = np.arange(sites)
        self._state = np.zeros(2, np.int64)
        _rank(stakes, self._path, 0, order[-1], 0)

    def advance(self, work: int) -> tuple[int, int]:
        """Go on for about this much work. Return the number of sets visited, and the work."""
        return _explore(self._stakes, self._path, self._state, work)

    @property
    def done(self) -> bool:
        return bool(self._state[_DEPTH] < 0)

    @property
    def best(self) -> int:
        return int(self._state[_BEST])


@lean_kernel
def _explore(stakes: Stakes, path: _Path, state: Ints, limit: int) -> tuple[int, int]:
    """A trap spoils no more after others are set, so those to come add at most their present surpluses."""
    gain, free, sites, surplus, counts, tried = path
    depth, best, sets, work = state[_DEPTH], state[_BEST], 0, 0
    traps, words = len(gain) - 1, free.shape[1]
    while depth >= 0 and work < limit:
        first, bound = tried[depth], gain[depth]
        if first < counts[depth]:
            best = max(best, bound + surplus[depth, first])
        for index in range(first, min(counts[depth], first + traps - depth)):
            bound += surplus[depth, index]
        if bound <= best:
            depth -= 1
            continue
        tried[depth] += 1
        gain[depth + 1] = gain[depth] + surplus[depth, first]
        for word in range(words):
            free[depth + 1, word] = free[depth, word] & ~stakes.through[sites[depth, first], word]
        # A site that cannot beat the best even beside all the other leaders need not be looked at again.
        stop, last = counts[depth], first + traps - depth - 1
        least = max(0, best - bound + surplus[depth, last]) if last < stop else 0
        while stop > first + 1 and surplus[depth, stop - 1] <= least:
            stop -= 1
        later = sites[depth, first + 1 : stop]
        depth += 1
        _rank(stakes, path, depth, later, least)
        sets, work = sets + 1, work + 60 + len(later) * (10 + words)
    state[_DEPTH], state[_BEST] = depth, best
    return sets, work


@lean_kernel
def _rank(stakes: Stakes, path: _Path, depth: int, candidates: Ints, least: int) -> None:
    """List the candidates whose surplus on the free attacks passes `least`. Of last traps, only the best."""
    sites, surplus, free = path.sites[depth], path.surplus[depth], path.free[depth]
    count = 0
    for site in candidates:
        more = weigh(stakes.through[site], free, stakes.weights) - stakes.prices[site]
        if more > least:
            if depth + 2 == len(path.gain):
                count, least = 0, more
            place = count
            while place and surplus[place - 1] < more:
                sites[place], surplus[place] = sites[place - 1], surplus[place - 1]
                place -= 1
            sites[place], surplus[place] = site, more
            count += 1
    path.counts[depth], path.tried[depth] = count, 0
