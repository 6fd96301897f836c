from fractions import Fraction

import pytest

from lpgame import InputError, paper
from tests.validation.paper.support import assert_concedes, assert_earns, disguised


def assert_symmetric_star(arcs, value):
    star = disguised([("centre", leaf, 1) for leaf in range(arcs)], arcs)
    assert paper.symmetric_star_value(arcs) == value
    assert_earns(star, paper.partition_attacker(star), value)
    assert_concedes(star, paper.symmetric_star_defender(star), value)


@pytest.mark.parametrize(("arcs", "value"), [(4, "1/5"), (6, "3/20"), (10, "5/52")])
def test_theorem_12(arcs, value):
    assert_symmetric_star(arcs, Fraction(value))


def test_corollary_13():
    network = disguised([(0, 0, 3), (0, 1, 3), (0, 2, 1), (2, 0, 2), (0, 5, 1), (5, 5, 2)])
    assert paper.equal_branches_value(4) == Fraction(1, 5)
    assert_earns(network, paper.partition_attacker(network), Fraction(1, 5))
    assert_concedes(network, paper.centroid_defender(network), Fraction(1, 5))


@pytest.mark.parametrize(("arcs", "value"), [(3, "2/9"), (5, "6/35"), (9, "20/189")])
def test_theorem_14(arcs, value):
    assert_symmetric_star(arcs, Fraction(value))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("lengths", "value"),
    [((2, 4, 3), "20/81"), ((5, 1, 5), "30/121"), ((1, 1, 1), "2/9"), ((1, 7, 2), "1/4")],
)
def test_theorem_15(lengths, value, seed):
    star = disguised([("centre", leaf, length) for leaf, length in enumerate(lengths)], seed)
    assert paper.three_arc_star_value(lengths) == Fraction(value)
    assert_earns(star, paper.partition_attacker(star), Fraction(value))
    assert_concedes(star, paper.three_arc_star_defender(star), Fraction(value))


@pytest.mark.parametrize(
    ("function", "argument", "message"),
    [
        (paper.symmetric_star_defender, "flower:1,1,1", "not a star"),
        (paper.symmetric_star_defender, "star:1,1,2", "not of equal length"),
        (paper.three_arc_star_defender, "star:1,1,1,1", "three arcs"),
        (paper.three_arc_star_value, [1, 1], "three arcs"),
        (paper.equal_branches_value, 3, "even number"),
        (paper.symmetric_star_value, 2.5, "whole number"),
    ],
)
def test_a_theorem_is_refused_where_it_does_not_apply(function, argument, message):
    with pytest.raises(InputError, match=message):
        function(argument)
