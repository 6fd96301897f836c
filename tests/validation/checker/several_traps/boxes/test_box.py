import random

from numba import njit

from validation.checker.several_traps.boxes.box import down, up
from validation.checker.several_traps.boxes.cells import ONE


def test_products_are_rounded_the_stated_way():
    both = njit(lambda one, other: (down(one, other), up(one, other)))
    rng = random.Random(0)
    for _ in range(200):
        one, other = rng.randint(-120 * ONE, 120 * ONE), rng.randint(0, ONE)
        assert both(one, other) == (one * other // ONE, -(-one * other // ONE))
