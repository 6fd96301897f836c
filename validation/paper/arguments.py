"""The numbers that the paper's formulas take, checked and made exact."""

import math
import numbers
from collections.abc import Iterable
from fractions import Fraction

from discretize.errors import InputError
from discretize.numbers import exact

Length = int | float | Fraction


def whole(value: int, what: str, least: int = 1, most: float = math.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not least <= value <= most:
        limits = f"of {least} or more" if math.isinf(most) else f"from {least} to {most:,}"
        raise InputError(f"{what} must be a whole number {limits}, not {value!r}")
    return int(value)


def trap_count(traps: int) -> int:
    return whole(traps, "the number of traps")


def rational(length: Length) -> Fraction:
    """A positive length as a fraction. A float is read as in a network, so 0.3 is 3/10."""
    if isinstance(length, bool) or not isinstance(length, numbers.Real) or not 0 < length < math.inf:
        raise InputError(f"a length must be a positive finite number, not {length!r}")
    if isinstance(length, numbers.Rational):
        return Fraction(int(length.numerator), int(length.denominator))
    return exact(float(length))


def proportions(lengths: Iterable[Length]) -> list[int]:
    """Whole numbers in proportion to two or more lengths, largest first: the paper's a_1 >= ... >= a_n."""
    if isinstance(lengths, str) or not isinstance(lengths, Iterable):
        raise InputError(f"give the lengths as a list of numbers, not {lengths!r}")
    values = [rational(length) for length in lengths]
    if len(values) < 2:
        raise InputError(f"give at least two lengths, not {len(values)}")
    scale = math.lcm(*{value.denominator for value in values})
    return sorted((value.numerator * (scale // value.denominator) for value in values), reverse=True)
