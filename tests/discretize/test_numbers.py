import math
from fractions import Fraction

import pytest

from discretize.numbers import exact, round_down, round_up


@pytest.mark.parametrize(
    ("value", "meaning"),
    [
        (0.51, Fraction(51, 100)),
        (4 / 18, Fraction(2, 9)),
        (8573.719, Fraction(8573719, 1000)),
        (1e-200, Fraction(1, 10**200)),
        (math.pi, Fraction(3141592653589793, 10**15)),
    ],
)
def test_what_a_float_stands_for(value, meaning):
    assert exact(value) == meaning


def test_reading_floats_keeps_their_order():
    for value in (1 / 3, 0.1, 2 / 9, 1.0):
        assert exact(math.nextafter(value, 0)) < exact(value) < exact(math.nextafter(value, 2))


def test_rounding_goes_outwards():
    for value in (Fraction(1, 3), Fraction(1, 10), Fraction(20, 81)):
        assert Fraction(round_down(value)) < value < Fraction(round_up(value))
        assert math.nextafter(round_down(value), 1) == round_up(value)
    assert round_down(Fraction(1, 4)) == round_up(Fraction(1, 4)) == 0.25
