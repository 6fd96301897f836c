"""The formulas of Theorem 1. Its upper bound holds on every network too."""

import math
from fractions import Fraction

from validation.paper.arguments import trap_count, whole


def euclidean_value(traps: int = 1) -> Fraction:
    """Theorem 1: k^k / (k+1)^(k+1), the most that any set earns against k independent uniform traps."""
    k = trap_count(traps)
    return Fraction(k**k, (k + 1) ** (k + 1))


def parts_guarantee(traps: int, parts: int, taken: int) -> Fraction:
    """What r = `taken` of m = `parts` equal parts, drawn at random, earn against any k traps.

    That is r/m times the product of 1 - r/(m - i) over i < k.
    """
    k = trap_count(traps)
    m = whole(parts, "the number of parts", k + 1)
    r = whole(taken, "the number of parts taken", 1, m)
    return Fraction(r * math.perm(m - r, k), m * math.perm(m, k))


def parts_to_take(traps: int, parts: int) -> int:
    """The best r, which is (m+1) / (k+1) rounded down: a further part gains while r (k+1) < m - k.

    The paper rounds m / (k+1) up, which has the same limit and earns a little less for some m.
    """
    k = trap_count(traps)
    return (whole(parts, "the number of parts", k + 1) + 1) // (k + 1)
