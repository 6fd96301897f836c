import random
from itertools import combinations

import pytest

from validation.checker.outcomes import Deadline
from validation.checker.several_traps.cover import better_covers
from validation.checker.several_traps.swaps import good_cover


def gain(places, weights, prices, chosen):
    return sum(weights[x] for x in set().union(*(places[p] for p in chosen))) - sum(prices[p] for p in chosen)


@pytest.mark.parametrize("seed", range(60))
def test_the_last_cover_is_the_best_of_all(seed):
    rng = random.Random(seed)
    attacks, traps = rng.choice([3, 20, 63, 64, 150]), rng.randint(1, 5)
    weights = [rng.randrange(2**60 // attacks if seed % 2 else 4) for _ in range(attacks)]
    places = [sorted(rng.sample(range(attacks), rng.randint(0, attacks // 2))) for _ in range(10)]
    prices = [rng.randint(0, sum(weights) // 6) * (seed % 3 > 0) for _ in places]
    sets = (chosen for size in range(traps + 1) for chosen in combinations(range(10), size))
    best = max(gain(places, weights, prices, chosen) for chosen in sets)
    for limit in (-1, best - 1):
        covers = list(better_covers(places, weights, prices, traps, limit, Deadline(None)))
        assert covers[-1][0] == best
        assert all(len(x) <= traps and gain(places, weights, prices, x) == value for value, x in covers)
    assert not list(better_covers(places, weights, prices, traps, best, Deadline(None)))


def test_the_quick_search_escapes_the_greedy_choice():
    places = [[1, 2, 3, 4], [0, 1, 2], [3, 4, 5]]
    assert sorted(good_cover(places, [1] * 6, 2, 5, Deadline(None))) == [1, 2]
