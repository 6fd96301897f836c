"""The formulas of Theorem 1. Its upper bound holds on every network too."""

import math
from fractions import Fraction

from validation.paper.arguments import trap_count, whole


def euclidean_value(traps: int = 1) -> Fraction:
    """The value k^k / (k+1)^(k+1) of the game in Euclidean space.

    It is the most that any set earns against k independent uniform traps, so it bounds every network too.

    Parameters
    ----------
    traps : int, default 1
        The number of traps, k.

    Returns
    -------
    Fraction
        The value, as a share of the whole space.

    References
    ----------
    Lidbetter and Lin, Theorem 1.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.euclidean_value(2)
    Fraction(4, 27)
    """
    k = trap_count(traps)
    return Fraction(k**k, (k + 1) ** (k + 1))


def parts_guarantee(traps: int, parts: int, taken: int) -> Fraction:
    """What r of m equal parts, drawn at random, earn against any k traps.

    Parameters
    ----------
    traps : int
        The number of traps, k.
    parts : int
        The number of parts, m > k.
    taken : int
        The number r of them that the attacker takes.

    Returns
    -------
    Fraction
        r/m times the product of 1 - r/(m - i) over i < k.

    References
    ----------
    Lidbetter and Lin, proof of Theorem 1.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.parts_guarantee(2, parts=12, taken=4)
    Fraction(14, 99)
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
