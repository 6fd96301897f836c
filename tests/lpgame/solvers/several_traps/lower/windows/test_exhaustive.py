import itertools

import numpy as np
import pytest

from lpgame._solvers.several_traps.lower.windows.bits import packed
from lpgame._solvers.several_traps.lower.windows.exhaustive import Exhaustion
from lpgame._solvers.several_traps.lower.windows.replies import Stakes


@pytest.mark.parametrize("seed", range(120))
def test_the_search_finds_the_best_of_all_sets(seed):
    rng = np.random.default_rng(seed)
    sites, traps = rng.integers(1, 11), rng.integers(1, 8)
    through = rng.random((sites, 128)) < rng.uniform(0.05, 0.4)
    weights = rng.integers(2 if seed % 2 else 2**24, size=128, dtype=np.int32)
    prices = (through @ weights * rng.uniform(0.3, 1.1, sites) * (seed % 3 > 0)).astype(np.int64)
    sets = (list(some) for size in range(traps + 1) for some in itertools.combinations(range(sites), size))
    best = max(through[some].any(axis=0) @ weights - prices[some].sum() for some in sets)
    search = Exhaustion(Stakes(packed(through), weights, prices), traps)
    while not search.done:
        search.advance(200)
    assert search.best == best
