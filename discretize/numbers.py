"""The exact meaning of a float, and rounding that keeps a bound a bound."""

import math
from decimal import Decimal
from fractions import Fraction

# Denominators stay small so that the common denominator of any network's lengths does too.
_LARGEST_DENOMINATOR = 10**4
_LARGEST_NUMERATOR = 10**6
_SHORT_DECIMAL = 13


def exact(value: float | Fraction) -> Fraction:
    """The rational number that `value` stands for, in every network and strategy.

    That is its shortest decimal, unless the decimal is long and a simple fraction rounds to the same
    float: 0.51 is 51/100 and 0.2222222222222222 is 2/9. The reading keeps order. A fraction is itself.
    """
    if type(value) is Fraction:
        return value
    value = float(value)
    text = repr(value)
    if len(text) > _SHORT_DECIMAL:
        near = simple_fraction(value, 0.0)
        if near is not None:
            return near
    return Fraction(Decimal(text))


def simple_fraction(value: float, tolerance: float) -> Fraction | None:
    """The first convergent of `value` within `tolerance` of it, if its terms are small enough."""
    top, bottom = value.as_integer_ratio()
    p, q, previous_p, previous_q = 1, 0, 0, 1
    while bottom:
        whole, rest = divmod(top, bottom)
        p, q, previous_p, previous_q = whole * p + previous_p, whole * q + previous_q, p, q
        if q > _LARGEST_DENOMINATOR or abs(p) > _LARGEST_NUMERATOR:
            break
        if abs(p / q - value) <= tolerance:
            return Fraction(p, q)
        top, bottom = bottom, rest
    return None


def round_down(value: Fraction) -> float:
    """The largest float that is at most `value`."""
    near = float(value)
    return near if Fraction(near) <= value else math.nextafter(near, -math.inf)


def round_up(value: Fraction) -> float:
    """The smallest float that is at least `value`."""
    near = float(value)
    return near if Fraction(near) >= value else math.nextafter(near, math.inf)


def rounding_margin(terms: int) -> float:
    """An absolute allowance for the rounding in a payoff computed from `terms` numbers of size at most 1."""
    return 1e-13 + 1e-15 * terms
