"""Theorems 12, 14 and 15 and Corollary 13: the stars that the paper solves, with one trap.

The partition strategy is the attacker's optimum in each. For an even number of equal branches the centroid
strategy is the defender's.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from discretize.errors import InputError
from discretize.network import Network
from discretize.placements import AtNode, Defender, Spot, spread
from validation.paper.arguments import Length, proportions, whole
from validation.paper.centroids import centroid_defender
from validation.paper.shapes import ExactChain, exact_chains, is_star, junctions


def equal_branches_value(branches: int) -> Fraction:
    """The value with one trap, where the centroid has an even number of equal branches.

    Parameters
    ----------
    branches : int
        Their number, n.

    Returns
    -------
    Fraction
        n / (n^2 + 4).

    Raises
    ------
    InputError
        If n is odd.

    References
    ----------
    Lidbetter and Lin, Corollary 13.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.equal_branches_value(6)
    Fraction(3, 20)
    """
    n = whole(branches, "the number of branches", 2)
    if n % 2:
        raise InputError(f"Corollary 13 needs an even number of branches, not {n}")
    return Fraction(n, n**2 + 4)


def symmetric_star_value(arcs: int) -> Fraction:
    """The value with one trap on a star of equal arcs.

    Parameters
    ----------
    arcs : int
        Their number, n, at least 2.

    Returns
    -------
    Fraction
        n / (n^2 + 4) if n is even, and (n^2 - 1) / (n (n^2 + 3)) if it is odd.

    References
    ----------
    Lidbetter and Lin, Theorems 12 and 14.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.symmetric_star_value(3), paper.symmetric_star_value(4)
    (Fraction(2, 9), Fraction(1, 5))
    """
    n = whole(arcs, "the number of arcs", 2)
    return Fraction(n**2 - 1, n * (n**2 + 3)) if n % 2 else equal_branches_value(n)


def symmetric_star_defender(network: Network) -> Defender:
    """An optimal defender with one trap on a star of n equal arcs.

    Parameters
    ----------
    network : network
        A star of three or more equal arcs, in any form that `lpgame.read_network` takes.

    Returns
    -------
    Defender
        The centroid strategy for even n. For odd n, a trap uniform within 4 / (n (n^2 - 1)) of the centre
        with probability 4n / (n^2 + 3), and otherwise at the centre.

    Raises
    ------
    InputError
        If the network is not such a star.

    References
    ----------
    Lidbetter and Lin, Theorems 12 and 14.

    Examples
    --------
    >>> import lpgame
    >>> from lpgame import paper
    >>> marginal = paper.symmetric_star_defender("star:1,1,1,1,1").marginal()
    >>> round(marginal[lpgame.AtNode("centre")] * 28, 9)
    8.0
    """
    centre, legs = _star(network)
    if len({leg.length for leg in legs}) > 1:
        raise InputError(f"the arcs of {network.name} are not of equal length")
    n = len(legs)
    if n % 2 == 0:
        return centroid_defender(network)
    mass, share = Fraction(4, n**2 + 3), Fraction(4, n**2 - 1)
    spots = [spot for leg in legs for spot in _near(centre, leg, share, mass)]
    return Defender.fixed(spread([(1 - n * mass, AtNode(network.nodes[centre])), *spots]))


def three_arc_star_value(lengths: Iterable[Length]) -> Fraction:
    """The value with one trap on a star of three arcs.

    Parameters
    ----------
    lengths : iterable of numbers
        The three lengths, in any order and unit.

    Returns
    -------
    Fraction
        a (1 - a), where a is the longest arc's share. From a = 1/2 on it is 1/4.

    References
    ----------
    Lidbetter and Lin, Theorem 15 and Lemma 4.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.three_arc_star_value([4, 3, 2])
    Fraction(20, 81)
    """
    arcs = proportions(lengths)
    if len(arcs) != 3:
        raise InputError(f"Theorem 15 is about three arcs, not {len(arcs)}")
    a = min(Fraction(arcs[0], sum(arcs)), Fraction(1, 2))
    return a * (1 - a)


def three_arc_star_defender(network: Network) -> Defender:
    """An optimal defender with one trap on a star of three arcs.

    Parameters
    ----------
    network : network
        A star of three arcs, in any form that `lpgame.read_network` takes.

    Returns
    -------
    Defender
        An arc of share a gets the trap with probability a, uniformly within a^2 / (1 - a) of the centre. If
        an arc is half the network or more, the trap is uniform.

    Raises
    ------
    InputError
        If the network is not such a star.

    References
    ----------
    Lidbetter and Lin, Theorem 15 and Lemma 4.

    Examples
    --------
    >>> from lpgame import paper
    >>> next(iter(paper.three_arc_star_defender("star:4,3,2").marginal()))
    OnStretch(arc=0, start=0.0, end=0.8)
    """
    centre, legs = _star(network)
    if len(legs) != 3:
        raise InputError(f"Theorem 15 is about three arcs, and {network.name} has {len(legs)}")
    total = sum(network.integer_lengths)
    shares = [Fraction(leg.length) / total for leg in legs]
    if 2 * max(shares) >= 1:
        return Defender.uniform()
    pairs = zip(legs, shares, strict=True)
    return Defender.fixed(spread(spot for leg, a in pairs for spot in _near(centre, leg, a / (1 - a), a)))


def _star(network: Network) -> tuple[int, list[ExactChain]]:
    if not is_star(network):
        raise InputError(f"{network.name} is not a star of three or more arcs")
    return junctions(network)[0], exact_chains(network)


def _near(centre: int, leg: ExactChain, share: Fraction, mass: Fraction) -> list[tuple[Fraction, Spot]]:
    """`mass`, spread over the `share` of a leg that is nearest the centre."""
    reach: Any = share * Fraction(leg.length)
    spots = leg.spots(0, reach) if leg.tail == centre else leg.spots(leg.length - reach, leg.length)
    return [(mass * Fraction(length) / reach, spot) for length, spot in spots]
