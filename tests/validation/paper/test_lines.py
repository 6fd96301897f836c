import math
import random
from fractions import Fraction

import pytest

from lpgame import InputError, Network, paper
from tests.validation.paper.support import assert_concedes, assert_earns, disguised


@pytest.mark.parametrize("traps", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_theorem_2(traps, seed):
    circle, value = disguised("theta:3,4", seed), Fraction(1, 4 * traps)
    assert paper.circle_value(traps) == value
    assert_earns(circle, paper.circle_attacker(circle, traps), value, traps)
    assert_earns(circle, paper.circle_attacker(circle, traps, rotations=3), value, traps)
    assert_concedes(circle, paper.circle_defender(circle, traps), value)


@pytest.mark.parametrize("traps", [1, 2, 3])
@pytest.mark.parametrize("seed", range(3))
def test_corollary_3(traps, seed):
    line, value = disguised("star:2,5", seed), Fraction(1, 4 * traps)
    assert paper.line_value(traps) == value
    assert_earns(line, paper.line_attacker(line, traps), value, traps)
    assert_concedes(line, paper.line_defender(line, traps), value)


def test_sampled_traps_are_equally_spaced_under_a_random_shift():
    line = Network.from_arcs([(0, 1, 1), (2, 1, 4), (2, 3, 4)])
    along = [lambda x: x, lambda x: 5 - 4 * x, lambda x: 5 + 4 * x]
    defender, rng = paper.line_defender(line, 3), random.Random(0)
    shifts = []
    for _ in range(300):
        first, second, third = (along[x.arc](x.position) for x in defender.sample(line, rng))
        assert (second, third) == pytest.approx((first + 3, first + 6))
        shifts.append(first)
    assert min(shifts) < 0.1 and max(shifts) > 2.9 and abs(sum(shifts) / 300 - 1.5) < 0.2


def test_rounding_does_not_build_up_along_many_arcs():
    line = Network.from_arcs((i, i + 1, 0.1) for i in range(5003))
    for attack in paper.line_attacker(line, 3).attacks:
        assert abs(attack.share(line) - 1 / 6) <= 4 * math.ulp(1 / 6)


def test_other_shapes_are_refused():
    with pytest.raises(InputError, match="about a circle"):
        paper.circle_defender("flower:1,1", 2)
    with pytest.raises(InputError, match="about a line"):
        paper.line_attacker("circle")
    with pytest.raises(InputError, match="disconnected"):
        paper.line_attacker([(0, 1, 1), (2, 2, 1)])
