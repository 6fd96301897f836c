import itertools
import math
import random
from fractions import Fraction

import pytest

from lpgame._solvers.exact.algebra import Equation, simplest_between, solve_equations


def test_the_simplest_fraction_is_the_first_that_counting_finds():
    rng = random.Random(0)
    for _ in range(300):
        low, high = sorted(Fraction(rng.randrange(90), rng.randrange(1, 40)) for _ in range(2))
        counted = (Fraction(math.ceil(low * q), q) for q in itertools.count(1))
        assert simplest_between(low, high) == next(x for x in counted if x <= high)


@pytest.mark.parametrize("seed", range(20))
def test_consistent_equations_are_all_met(seed):
    rng = random.Random(seed)
    truth = [Fraction(rng.randrange(9), 7) for _ in range(5)]
    rows = [
        {i: Fraction(rng.randint(-2, 2)) for i in rng.sample(range(5), 3)} for _ in range(rng.randint(1, 8))
    ]
    equations = [Equation(row, sum(c * truth[i] for i, c in row.items())) for row in rows]
    values = solve_equations(equations, [Fraction(1, 3)] * 5)
    assert [sum(c * values[i] for i, c in row.items()) for row in rows] == [x.total for x in equations]


def test_an_earlier_equation_wins_and_a_free_unknown_keeps_its_default():
    equations = [Equation({0: Fraction(2)}, Fraction(total)) for total in (1, 5)]
    assert solve_equations(equations, [Fraction(7), Fraction(9)]) == [Fraction(1, 2), 9]
