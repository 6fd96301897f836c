"""Telling whether two columns are one length in different units."""

import math
from collections.abc import Sequence
from decimal import Decimal

from lpgame._networks.drafts.vocabulary import METRES

_ROUGH_FACTOR = 5e-3  # People convert with 3.28 feet to the metre, or 0.62 miles to the kilometre.
_SAME_TOTAL = 0.05  # Rounding errors mostly cancel in the totals.


def is_conversion(
    first: Sequence[float | None],
    first_unit: str | None,
    second: Sequence[float | None],
    second_unit: str | None,
) -> bool:
    """Whether the columns agree to within their rounding. At least one must state its unit."""
    pairs = [(x, y) for x, y in zip(first, second, strict=True) if x is not None and y is not None]
    if first_unit == second_unit or not pairs:
        return False
    xs, ys = [x for x, _ in pairs], [y for _, y in pairs]
    for own in [first_unit] if first_unit else METRES:
        for other in [second_unit] if second_unit else METRES:
            factor = METRES[other] / METRES[own]
            if own != other and math.isclose(sum(xs), factor * sum(ys), rel_tol=_SAME_TOTAL):
                slack = _rounding(xs) + factor * _rounding(ys)
                if all(abs(x - factor * y) <= slack + _ROUGH_FACTOR * x for x, y in pairs):
                    return True
    return False


def _rounding(values: list[float]) -> float:
    """Half a unit in the column's last decimal place."""
    place = min((int(Decimal(repr(x)).normalize().as_tuple().exponent) for x in values[:1000]), default=0)
    return 0.5 * 10.0 ** min(place, 0)
