"""Lemmas 7 and 8 and section 4.5: the centroid of a network, and the defender's centroid strategy."""

from dataclasses import dataclass
from fractions import Fraction

from discretize.blocks import block_tree
from discretize.errors import InputError
from discretize.network import Network
from discretize.placements import Anywhere, AtNode, AtPoint, Defender, Point, spread
from validation.paper.arguments import Length, rational, trap_count


@dataclass(frozen=True)
class Centroid:
    """The point whose removal leaves no component longer than 1/2.

    Attributes
    ----------
    point : AtNode or AtPoint
        Where it is: at a node, or inside an arc.
    branches : tuple of Fraction
        The lengths of those components as shares of the network, longest first.

    References
    ----------
    Lidbetter and Lin, sections 4.1 and 4.5.
    """

    point: Point
    branches: tuple[Fraction, ...]

    @property
    def radius(self) -> Fraction:
        """The length of the longest branch, which the paper calls a."""
        return self.branches[0]


def centroid(network: Network) -> Centroid | None:
    """The centroid of a network. A tree has exactly one, and any other network one or none.

    Parameters
    ----------
    network : network
        Anything that `lpgame.read_network` takes.

    Returns
    -------
    Centroid or None
        None if every point leaves a component longer than 1/2.

    References
    ----------
    Lidbetter and Lin, Lemma 7 and section 4.5.

    Examples
    --------
    >>> from lpgame import paper
    >>> found = paper.centroid("star:4,3,2")
    >>> found.point, found.radius
    (AtNode(node='centre'), Fraction(4, 9))
    """
    network.require_connected()
    tree = block_tree(network)
    if tree.central is None:
        branches = (Fraction(tree.weights[block], tree.total) for block in tree.branches(tree.root))
        return Centroid(AtNode(network.nodes[tree.root]), tuple(branches))
    block = tree.blocks[tree.central]
    if len(block.arcs) > 1 or not block.points:
        return None
    bridge = block.arcs[0]
    from_top = Fraction(2 * tree.weights[tree.central] - tree.total, 2 * network.integer_lengths[bridge])
    position = from_top if network.arc_ends[bridge][0] == block.top else 1 - from_top
    return Centroid(AtPoint(bridge, float(position)), (Fraction(1, 2),) * 2)


def required_centroid(network: Network) -> Centroid:
    found = centroid(network)
    if found is None:
        raise InputError(f"{network.name} has no centroid: every point leaves a component longer than half")
    return found


def centroid_bound(radius: Length) -> Fraction:
    """The most that the centroid strategy concedes with one trap.

    Parameters
    ----------
    radius : number
        The longest branch at the centroid, a, as a share of the network: above 0 and at most 1/2.

    Returns
    -------
    Fraction
        a / (1 + 4 a^2), an upper bound on the value.

    References
    ----------
    Lidbetter and Lin, Lemma 8.

    Examples
    --------
    >>> from lpgame import paper
    >>> paper.centroid_bound(0.3)
    Fraction(15, 68)
    """
    a = rational(radius)
    if 2 * a > 1:
        raise InputError(f"a radius is a share of the total length and at most 1/2, not {radius}")
    return a / (1 + 4 * a**2)


def centroid_defender(network: Network) -> Defender:
    """The centroid strategy for one trap, which concedes at most `centroid_bound`.

    Parameters
    ----------
    network : network
        Anything that `lpgame.read_network` takes.

    Returns
    -------
    Defender
        A trap that is uniform with probability p = 4a / (1 + 4 a^2), where a is the radius, and at the
        centroid with 1 - p.

    Raises
    ------
    InputError
        If the network has no centroid.

    References
    ----------
    Lidbetter and Lin, Lemma 8.

    Examples
    --------
    >>> import lpgame
    >>> from lpgame import paper
    >>> marginal = paper.centroid_defender("star:1,1,1,1").marginal()
    >>> marginal[lpgame.Anywhere()], marginal[lpgame.AtNode("centre")]
    (0.8, 0.2)
    """
    found = required_centroid(network)
    p = 4 * found.radius / (1 + 4 * found.radius**2)
    return Defender.fixed(spread([(p, Anywhere()), (1 - p, found.point)]))


def guarded_centroid_bound(radius: Fraction, traps: int) -> Fraction:
    """What `guarded_centroid_defender` concedes: the most of x (1 - x)^(k-1) for x up to the radius."""
    x = min(radius, Fraction(1, traps))
    return x * (1 - x) ** (traps - 1)


def guarded_centroid_defender(network: Network, traps: int) -> Defender:
    """Lemma 8 carried over to several traps: one at the centroid, the others independent and uniform."""
    return Defender.fixed(required_centroid(network).point, *[Anywhere()] * (trap_count(traps) - 1))
