"""The paper's exact values, shown as fractions where those are short enough to read."""

import decimal
from fractions import Fraction

_READABLE_DENOMINATOR = 10**9


def short_fraction(value: Fraction | None) -> str | None:
    return str(value) if value is not None and value.denominator < _READABLE_DENOMINATOR else None


def shown_exact(value: Fraction) -> str:
    """A value such as "12/55 (0.218181818)"."""
    return _shown(value, decimal.ROUND_HALF_EVEN)


def shown_claim(lower: Fraction | None, upper: Fraction | None) -> str:
    """What two bounds say of V, with the decimals of an inequality rounded outwards."""
    if lower is not None and lower == upper:
        return f"V = {shown_exact(lower)}"
    low = None if lower is None else _shown(lower, decimal.ROUND_FLOOR)
    high = None if upper is None else _shown(upper, decimal.ROUND_CEILING)
    if low and high:
        return f"{low} <= V <= {high}"
    return f"V >= {low}" if low else f"V <= {high}"


def _shown(value: Fraction, rounding: str) -> str:
    digits = (
        f"{float(decimal.Context(prec=9, rounding=rounding).divide(value.numerator, value.denominator)):.9g}"
    )
    fraction = short_fraction(value)
    return f"{fraction} ({digits})" if fraction else digits
